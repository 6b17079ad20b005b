// Structural congruence by brute force, which shares no code with canonical codes.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "graph/graph.hpp"

namespace lumen::test {

/// Every cell, atom, integer, hyperlink, rule set and history entry as a labelled node.
struct PlainGraph {
  struct Node {
    std::string label;
    std::vector<std::size_t> arcs;  ///< its home first, if it has one
  };
  std::vector<Node> nodes;

  explicit PlainGraph(const Graph& graph);
  /// Equal for isomorphic graphs.
  [[nodiscard]] std::string census() const;
};

bool are_isomorphic(const PlainGraph& first, const PlainGraph& second);

}  // namespace lumen::test
