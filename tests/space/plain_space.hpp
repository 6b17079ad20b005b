// A state space built the slow way: every match is applied, and graphs are compared by brute force.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

#include "canon/isomorphism.hpp"
#include "lumen/model.hpp"

namespace lumen::test {

struct PlainSpace {
  /// State 0 is the start.
  std::vector<PlainGraph> states;
  std::set<std::tuple<std::size_t, std::size_t, std::uint32_t>> steps;  ///< from, to and rule
  std::vector<bool> is_final;
  std::vector<bool> satisfies;  ///< the first proposition, if there is one
  std::multimap<std::size_t, std::size_t> by_hash;

  /// Nothing if the space or one of its graphs is too large for this method.
  static std::optional<PlainSpace> of(const Model& model);

  [[nodiscard]] std::optional<std::size_t> find(const PlainGraph& graph) const;
  [[nodiscard]] std::size_t transition_count() const;
};

}  // namespace lumen::test
