// All the matches of one rule, kept up to date so that drawing one costs only what has changed.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>
#include <vector>

#include "portgraph/finder.hpp"

namespace lumen::portgraph {

/// A change to a node or an end voids every match that has it, and the core then searches from it
/// alone. Void matches stay in the pool until a draw or a sweep meets them. So each true match is
/// there exactly once, and drawing until one is valid is uniform.
class Pool {
 public:
  Pool(const Pattern& pattern, Finder& finder, const Stage& stage);

  /// An element that is not `alive` is never looked at again, since its memory may be gone.
  void touch(Ref element, Concerns concerns, bool is_alive) {
    if (is_filled_ && (concerns & pattern_.concerns) != 0) note(element, is_alive);
  }
  /// Starts from nothing at the next use.
  void drop();

  bool has_match();
  /// Empty if there is none. Matches last until the next call.
  std::span<const Ref> draw();
  /// Sweeps, so that `match` can give each of them.
  std::size_t count();
  [[nodiscard]] std::span<const Ref> match(std::size_t index) const {
    return std::span(entries_).subspan(index * stride_ + 1, stride_ - 1);
  }

 private:
  struct Touch {
    std::uint32_t round = 0;
    bool is_alive = false;
  };

  [[nodiscard]] std::size_t size() const { return entries_.size() / stride_; }
  [[nodiscard]] std::uint32_t last_touch(Ref element) const;
  [[nodiscard]] bool is_valid(std::size_t index) const;
  void note(Ref element, bool is_alive);
  void add(std::span<const Ref> elements);
  void remove(std::size_t index);
  void fill();
  void search_from_changes();
  void refresh();
  void sweep();

  const Pattern& pattern_;
  Finder& finder_;
  Stage stage_;
  std::vector<std::uint32_t> anchors_;  ///< the positions of the nodes, and of one end of each edge
  std::size_t stride_;

  bool is_filled_ = false;
  std::uint32_t probes_ = 0;
  std::vector<Ref> entries_;  ///< each is the round that found it, and then the match
  std::uint32_t round_ = 1;
  absl::flat_hash_map<Ref, Touch> touches_;  ///< since the last sweep
  std::vector<Ref> changed_;                 ///< in this round
  std::size_t work_ = 0;                     ///< touches and matches since the last sweep
  std::size_t swept_size_ = 0;
};

/// The pools of all rules, and what they must hear again when changes are undone.
class Pools {
 public:
  enum class Event : std::uint8_t { change, birth, death };

  Pools(const std::vector<Pattern>& patterns, Finder& finder, const Stage& stage);

  Pool& operator[](std::uint32_t rule) { return *by_rule_[rule]; }

  void record(Ref element, Concerns concerns, Event event = Event::change) {
    if (is_logging_) log_.push_back({concerns, element, event});
    touch(element, concerns, event != Event::death);
  }
  /// Like `record`, for a change that will be told again if it is undone.
  void touch(Ref element, Concerns concerns, bool is_alive = true) {
    for (Pool& pool : pools_) pool.touch(element, concerns, is_alive);
  }
  void drop();

  std::size_t mark();
  void undo(std::size_t mark);
  void stop_logging();

 private:
  struct Entry {
    Concerns concerns;
    Ref element;
    Event event;
  };

  std::vector<Pool> pools_;
  std::vector<Pool*> by_rule_;
  bool is_logging_ = false;
  std::vector<Entry> log_;
};

}  // namespace lumen::portgraph
