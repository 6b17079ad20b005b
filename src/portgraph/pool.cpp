#include "portgraph/pool.hpp"

#include <algorithm>

namespace lumen::portgraph {
namespace {

/// A rule that is only ever tested is searched up to its first match, for so many times.
constexpr std::uint32_t probes_before_filling = 4;
/// Below this much work, tidying up is not worth its fixed cost.
constexpr std::size_t slack = 256;
/// A pool that has not been used while this share of the graph changed is cheaper to fill anew.
constexpr std::size_t idle_share = 32;

}  // namespace

Pool::Pool(const Pattern& pattern, Finder& finder, const Stage& stage)
    : pattern_(pattern), finder_(finder), stage_(stage), stride_(pattern.width + 1) {
  for (std::uint32_t i = 0; i < pattern.rule->nodes.size(); ++i) anchors_.push_back(i);
  for (std::uint32_t i = pattern.first_end; i < pattern.width; i += 2) anchors_.push_back(i);
}

void Pool::drop() {
  is_filled_ = false;
  probes_ = 0;
  entries_.clear();
  touches_.clear();
  changed_.clear();
  round_ = 1;
}

void Pool::note(Ref element, bool is_alive) {
  Touch& touch = touches_[element];
  touch.is_alive = is_alive;
  if (std::exchange(touch.round, round_) == round_) return;
  changed_.push_back(element);
  ++work_;
  if (changed_.size() > slack + stage_.net.graph().root()->shelved / idle_share) drop();
}

std::uint32_t Pool::last_touch(Ref element) const {
  const auto found = touches_.find(element);
  return found == touches_.end() ? 0 : found->second.round;
}

bool Pool::is_valid(std::size_t index) const {
  const std::span<const Ref> elements = match(index);
  return std::ranges::all_of(anchors_, [&](std::uint32_t position) {
    return last_touch(elements[position]) <= entries_[index * stride_];
  });
}

void Pool::add(std::span<const Ref> elements) {
  entries_.push_back(round_);
  entries_.insert(entries_.end(), elements.begin(), elements.end());
  ++work_;
}

void Pool::remove(std::size_t index) {
  const std::size_t last = entries_.size() - stride_;
  if (index * stride_ != last) std::copy_n(&entries_[last], stride_, &entries_[index * stride_]);
  entries_.resize(last);
}

void Pool::search_from_changes() {
  std::size_t anchor = 0;
  // A match with several changed elements is taken from the first of them only.
  const Finder::Visit visit = [&](std::span<const Ref> elements) {
    if (std::ranges::none_of(std::span(anchors_).first(anchor), [&](std::uint32_t position) {
          return last_touch(elements[position]) == round_;
        }))
      add(elements);
    return true;
  };
  for (const Ref element : changed_) {
    if (!touches_[element].is_alive) continue;
    for (anchor = 0; anchor < anchors_.size(); ++anchor)
      finder_.search_from(pattern_, anchors_[anchor], stage_.net.graph().at(element), visit);
  }
  changed_.clear();
  ++round_;
}

void Pool::fill() {
  drop();
  const strategy::Region* position =
      stage_.location == nullptr ? nullptr : &(*stage_.location)[strategy::Area::position];
  if (position != nullptr && !position->is_inverted && pattern_.is_local) {
    // Every match has a node in the position.
    changed_.assign(position->nodes.begin(), position->nodes.end());
    std::sort(changed_.begin(), changed_.end());
    for (const Ref node : changed_) touches_[node] = {round_, true};
    search_from_changes();
    touches_.clear();
  } else {
    finder_.search(pattern_, [&](std::span<const Ref> elements) {
      add(elements);
      return true;
    });
    ++round_;
  }
  is_filled_ = pattern_.is_local;
  swept_size_ = size();
  work_ = 0;
}

void Pool::sweep() {
  for (std::size_t index = size(); index-- > 0;) {
    if (is_valid(index))
      entries_[index * stride_] = 0;
    else
      remove(index);
  }
  touches_.clear();
  round_ = 1;
  swept_size_ = size();
  work_ = 0;
}

void Pool::refresh() {
  if (!is_filled_) return fill();
  if (changed_.empty()) return;
  search_from_changes();
  if (work_ > 2 * swept_size_ + slack) sweep();
}

bool Pool::has_match() {
  if (!is_filled_ && (!pattern_.is_local || probes_++ < probes_before_filling) &&
      (stage_.location == nullptr || (*stage_.location)[strategy::Area::position].is_inverted))
    return finder_.has_match(pattern_);
  refresh();
  while (size() > 0 && !is_valid(size() - 1)) remove(size() - 1);
  return size() > 0;
}

std::span<const Ref> Pool::draw() {
  refresh();
  while (size() > 0) {
    const std::size_t index = stage_.random.below(size());
    if (is_valid(index)) return match(index);
    remove(index);
  }
  return {};
}

std::size_t Pool::count() {
  refresh();
  if (!touches_.empty()) sweep();
  return size();
}

Pools::Pools(const std::vector<Pattern>& patterns, Finder& finder, const Stage& stage) {
  pools_.reserve(patterns.size());
  for (const Pattern& pattern : patterns)
    by_rule_.push_back(pattern.rule == nullptr ? nullptr
                                               : &pools_.emplace_back(pattern, finder, stage));
}

void Pools::drop() {
  for (Pool& pool : pools_) pool.drop();
}

std::size_t Pools::mark() {
  is_logging_ = true;
  return log_.size();
}

void Pools::undo(std::size_t mark) {
  for (; log_.size() > mark; log_.pop_back())
    touch(log_.back().element, log_.back().concerns, log_.back().event != Event::birth);
}

void Pools::stop_logging() {
  is_logging_ = false;
  log_.clear();
}

}  // namespace lumen::portgraph
