// What the language itself gives a meaning to, beyond its syntax.
#pragma once

#include <string_view>

#include "base/symbols.hpp"

namespace lumen {

/// The text of builtin.lmn.
std::string_view builtin_rules();

inline bool is_callback(const FunctorInfo& info) {
  return info.arity > 0 && info.kind == FunctorKind::symbol && info.name == "$callback";
}

inline bool is_fusion(const FunctorInfo& info) {
  return info.arity == 2 && (info.name == "><" || info.name == ">*<" || info.name == ">+<");
}

}  // namespace lumen
