#include "strategy/subject.hpp"

#include "canon/encoder.hpp"

namespace lumen::strategy {

struct Subject::Coder {
  explicit Coder(const Graph& graph) : encoder(table, graph) {}

  canon::CodeTable table;
  canon::Encoder encoder;
};

Subject::Subject(Graph& graph, Random& random, const std::atomic<bool>* interrupt)
    : graph_(graph), random_(random), interrupt_(interrupt), location_(*this) {}

Subject::~Subject() = default;

std::vector<std::uint32_t> Subject::canonical_code() {
  if (!coder_) coder_ = std::make_unique<Coder>(graph_);
  const canon::Encoder::Ids ids = coder_->encoder.encode();
  return {ids.begin(), ids.end()};
}

void Subject::save() {
  graph_.recycle_while_logging();
  saved_.push_back({graph_.checkpoint(), location_.mark(), mark_own()});
}

void Subject::restore(std::size_t index) {
  location_.undo(saved_[index].location);
  undo_own(saved_[index].own);
  graph_.undo(saved_[index].graph);
  shorten(index);
}

void Subject::keep() {
  graph_.keep(saved_.back().graph);
  shorten(saved_.size() - 1);
}

void Subject::shorten(std::size_t count) {
  saved_.resize(count);
  if (count > 0) return;
  location_.stop_logging();
  stop_own_logging();
}

}  // namespace lumen::strategy
