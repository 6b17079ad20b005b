#include "space/random_programs.hpp"

#include <span>
#include <string_view>

namespace lumen::test {
namespace {

// In these, `#` stands for a random name, `?` for a digit, and `~` for a number that makes links
// unique to one use of the text.
constexpr std::string_view processes[] = {
    "#",
    "#, #",
    "a, a, a",
    "#(?)",
    "#(?), #(?)",
    "#(? + ?)",
    "#(#)",
    "#(X~, Y~), #(Y~, X~)",
    "#(X~, Y~), #(Y~, Z~), #(Z~, X~)",
    "{}, {}",
    "{#}, {#}",
    "{a, b}, {a, b}",
    "{#(?), {#}}",
    "{#(X~), #}, {#(X~)}",
    "#(X~), {#(X~), #}",
    "{#(X~), #(Y~)}, {#(X~), #(Y~)}",
    "#(!H~), #(!H~)",
    "#(!H~), {#(!H~)}, {#(!H~)}",
    "{a, #. a :- #}, {a. a :- #}",
    "#(X~), {#(X~), a, #. a :- #. b :- #}",
    "#([?, ?, ?])",
};

constexpr std::string_view rules[] = {
    "# :- #",
    "#, # :- #",
    "#, # :- #, #",
    "a, a, # :- #, #",
    "# :- ",
    "#(X) :- #(X)",
    "#(?) :- #(?)",
    "#(X), # :- #(X), #",
    "#(X) :- int(X), Y = (X + 1) mod 3 | #(Y)",
    "#(X), #(Y) :- X < Y | #(Y), #(X)",
    "#(X), #(Y) :- X = Y",
    "#(X), #(Y) :- #(X, Y)",
    "#(X, Y) :- #(Y, X)",
    "#(X, Y) :- #(X), #(Y)",
    "#(X, Y), #(Y, Z) :- #(X, Y), #(Y, Z)",
    "#(X) :- ground(X) | #",
    "#(X), #(Y) :- X = Y | #(X)",
    "L = [X, Y | T] :- int(X), int(Y) | L = [Y, X | T]",
    "#, {$p, @r} :- {#, $p, @r}",
    "{#, $p, @r} :- #, {$p, @r}",
    "#(X), {$p, @r} :- {#(X), $p, @r}",
    "{#(X), $p} :- #(X), {$p}",
    "{#, $p}, {$q} :- {$p}, {#, $q}",
    "{$p}, {$q} :- {$p, $q}",
    "{$p}, {$q} :- {$p, {$q}}",
    "#, {$p}, {$q} :- {#(X), $p}, {#(X), $q}",
    "{#(X), $p}, {#(X), $q} :- {$p}, {$q}, #",
    "{$p, @r}/ :- $p",
    "{$p, @r}/, # :- {$p, #, @r}",
    "{$p, @r} :- $p, @r",
    "#, {$p[], @r} :- {$p[], @r}, {$p[], @r}",
    "{$p[]} :- #",
    "{$p} :- \\+($p = (a, $q)) | {a, $p}",
    "#, # :- #(!H), #(!H)",
    "#(!A), #(!B) :- #(!A), !A >< !B",
    "#(!A), #(!A) :- #(!A), #",
    "#(!A) :- num(!A) > 1 | #",
    "#(X) :- uniq(X) | #(X)",
    "#(!A), # :- uniq(!A) | #(!A), #",
    "# :- (# :- #)",
    "#, <^>c :- c",
    "<+>a :- <+>b",
    "#, <*>a(X) :- <*>b(X)",
    "<2>a :- #",
    "<1,2>{$p} :- <1,2>{$p, c}",
    "{<+>a, $p} :- {<+>b, $p}",
    "{<^>a, $p}, # :- {a, $p}",
    "#(X), <^>#(Y) :- #(X)",
};

class Writer {
 public:
  explicit Writer(Random& random) : random_(random) {}

  std::string some(std::span<const std::string_view> texts, std::uint64_t count) {
    std::string written;
    for (; count > 0; --count) written += fill(texts[random_.below(texts.size())]) + ".\n";
    return written;
  }

 private:
  std::string fill(std::string_view text) {
    ++uses_;
    std::string filled;
    for (const char c : text) {
      if (c == '#') {
        filled += "aaabbc"[random_.below(6)];
      } else if (c == '?') {
        filled += std::to_string(random_.below(3));
      } else {
        filled += c == '~' ? std::to_string(uses_) : std::string(1, c);
      }
    }
    return filled;
  }

  Random& random_;
  int uses_ = 0;
};

}  // namespace

std::string random_program(Random& random) {
  Writer writer(random);
  std::string program = writer.some(processes, 2 + random.below(3));
  program += writer.some(rules, 2 + random.below(5));
  if (random.below(3) == 0) program = "{" + program + "}.\n" + writer.some(rules, 1);
  if (random.below(8) == 0) program += "{system_ruleset. " + writer.some(rules, 1) + "}.\n";
  return program;
}

}  // namespace lumen::test
