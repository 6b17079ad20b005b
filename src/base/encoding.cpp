#include "base/encoding.hpp"

#include <iconv.h>

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>

#include "base/utf8.hpp"

namespace lumen {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[i]);
    const auto second = static_cast<unsigned char>(bytes[i + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if ((code & 0xFC00) == 0xD800 && i + 3 < bytes.size() && (unit(i + 2) & 0xFC00) == 0xDC00) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
    } else if ((code & 0xF800) == 0xD800) {
      code = replacement_character;
    }
    append_character(text, code);
  }
  return text;
}

std::string from_latin1(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) append_character(text, static_cast<unsigned char>(byte));
  return text;
}

/// Nothing if the bytes are not in that encoding, or the system does not know it.
std::optional<std::string> from_encoding(const char* encoding, std::string& bytes) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(bytes.size() * 3, '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// Japanese read in the wrong encoding has few kana and many half-width forms. Latin-1 read as
/// Japanese has lone ideographs that have swallowed a letter of the word they stand in.
std::int64_t likeness_to_japanese(std::string_view text) {
  std::int64_t score = 0;
  bool after_letter = false;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (bytes == 0) return -1;
    text.remove_prefix(bytes);
    const bool alone = text.empty() || (text[0] & 0x80) == 0;
    if (code >= 0x3000 && code <= 0x30FF) {
      score += 2;
    } else if (code >= 0x4E00 && code <= 0x9FFF) {
      score += after_letter && alone ? -1 : 1;
    } else if ((code >= 0x80 && code < 0xA0) || (code >= 0xE000 && code <= 0xF8FF) ||
               (code >= 0xFF61 && code <= 0xFF9F)) {
      score -= 1;
    }
    after_letter = (code | 0x20) >= 'a' && (code | 0x20) <= 'z';
  }
  return score;
}

std::string from_legacy_encoding(std::string& bytes) {
  std::optional<std::string> best;
  std::int64_t best_score = -1;
  // Microsoft's variants have more characters, and keep `\` and `~` as they are in ASCII.
  for (const char* encoding : {"EUC-JP-MS", "CP932"}) {
    std::optional<std::string> text = from_encoding(encoding, bytes);
    const std::int64_t score = text ? likeness_to_japanese(*text) : -1;
    if (score > best_score) {
      best = std::move(text);
      best_score = score;
    }
  }
  return best ? std::move(*best) : from_latin1(bytes);
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const bool is_return = text[i] == '\r';
    if (is_return && text[i + 1] == '\n') continue;
    text[kept++] = is_return ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes) {
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    bytes = from_utf16(std::string_view(bytes).substr(2), bytes[0] == '\xFE');
  } else {
    if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
    if (!is_utf8(bytes)) bytes = from_legacy_encoding(bytes);
  }
  unify_line_ends(bytes);
  return bytes;
}

}  // namespace lumen
