// An LMNtal program as a model for the search.
#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <vector>

#include "canon/code_table.hpp"
#include "space/needs.hpp"
#include "space/rule_book.hpp"
#include "verify/model.hpp"

namespace lumen::space {

/// A state is the sorted ids of the outermost cell's components, and a label is a rule.
class LmntalModel final : public verify::Model {
 public:
  /// `propositions` are rules from `add_pattern`.
  explicit LmntalModel(RuleBook book, std::vector<std::uint32_t> propositions = {});

  std::unique_ptr<verify::Worker> make_worker(const verify::StopFlag& stop) override;
  [[nodiscard]] std::string label_name(verify::Label label) const override;
  [[nodiscard]] std::size_t allocated_bytes() const override;

  /// What decodes the states.
  [[nodiscard]] const canon::CodeTable& table() const { return table_; }

 private:
  class Expander;
  struct alignas(64) Usage {
    std::atomic<std::size_t> bytes = 0;
  };

  RuleBook book_;
  Needs needs_;
  std::vector<std::uint32_t> propositions_;
  canon::CodeTable table_;
  mutable std::mutex usage_mutex_;
  std::deque<Usage> usage_;  ///< of each worker
};

}  // namespace lumen::space
