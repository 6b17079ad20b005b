// What the language itself gives a meaning to, beyond its syntax.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "base/symbols.hpp"

namespace lumen {

/// The text of the rules in builtin.lmn whose operators are wanted.
std::string builtin_rules(const std::function<bool(std::string_view)>& is_wanted);

inline bool is_callback(const FunctorInfo& info) {
  return info.arity > 0 && info.kind == FunctorKind::symbol && info.name == "$callback";
}

inline bool is_fusion(const FunctorInfo& info) {
  return info.arity == 2 && (info.name == "><" || info.name == ">*<" || info.name == ">+<");
}

}  // namespace lumen
