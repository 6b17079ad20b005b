#include "compile/rule.hpp"

#include <algorithm>

namespace lumen {

bool Rule::has_uniq() const {
  return std::any_of(conjuncts.begin(), conjuncts.end(),
                     [](const Conjunct& conjunct) { return conjunct.test == Test::uniq; });
}

const ProcessContext* Rule::context_in(CellId cell) const {
  for (const ProcessContext& context : contexts)
    if (head.items[context.item].cell == cell) return &context;
  return nullptr;
}

const RuleContext* Rule::rule_context_in(CellId cell) const {
  for (const RuleContext& context : rule_contexts)
    if (context.cell == cell) return &context;
  return nullptr;
}

void Rule::add_inputs(ValueId value, std::vector<ValueId>& inputs) const {
  // Operands come before the values that use them.
  std::vector<bool> needed(value + 1);
  needed[value] = true;
  for (ValueId id = value + 1; id-- > 0;) {
    if (!needed[id]) continue;
    const Value& node = values[id];
    if (node.left != none) needed[node.left] = true;
    if (node.right != none) needed[node.right] = true;
    if (node.op == Operator::matched && std::count(inputs.begin(), inputs.end(), id) == 0)
      inputs.push_back(id);
  }
}

bool Rule::encloses(ScopeId outer, ScopeId inner) const {
  while (inner != none && inner != outer) inner = scopes[inner].parent;
  return inner == outer;
}

bool Rule::is_negated(ScopeId scope) const {
  while (scope != none && !scopes[scope].is_negation()) scope = scopes[scope].parent;
  return scope != none;
}

}  // namespace lumen
