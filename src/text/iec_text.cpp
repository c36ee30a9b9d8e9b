#include "text/iec_text.hpp"

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <iterator>

#include "text/code_pages.hpp"
#include "text/encoding.hpp"
#include "text/problem.hpp"
#include "text/quantity.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr std::string_view escape_letters = "$'\"LNPRT";
constexpr std::string_view escaped_characters = "$'\"\n\n\f\r\t";

/// Reading a file drops these, or turns them into plain spaces.
constexpr std::array<char32_t, 3> invisible_characters{0xA0, 0x200B, 0xFEFF};

namespace utf = boost::locale::utf;

template <class To, class From>
std::basic_string<To> transcode(std::basic_string_view<From> text) {
  std::basic_string<To> result;
  for (auto next = text.begin(); next != text.end();) {
    const utf::code_point point = utf::utf_traits<From>::decode(next, text.end());
    utf::utf_traits<To>::encode(point == utf::illegal || point == utf::incomplete ? '?' : point,
                                std::back_inserter(result));
  }
  return result;
}

/// As `first_character`, but the three bytes that stand for half a surrogate pair stay together.
std::string_view first_wide_character(std::string_view text) {
  const auto is_from = [&](std::size_t at, unsigned least) {
    return static_cast<unsigned char>(text[at]) >= least && static_cast<unsigned char>(text[at]) < 0xC0;
  };
  const bool is_half = text.size() >= 3 && text.front() == '\xED' && is_from(1, 0xA0) && is_from(2, 0x80);
  return is_half ? text.substr(0, 3) : first_character(text);
}

bool needs_escape(std::string_view character) {
  const char32_t code = code_point(character);
  return is_stray_byte(character) || code < ' ' || (code >= 0x7F && code < 0xA0) ||
         (code >= 0xD800 && code <= 0xDFFF) || std::ranges::count(invisible_characters, code) > 0;
}

}  // namespace

std::u16string to_utf16(std::string_view text) { return transcode<char16_t>(text); }

std::string from_utf16(std::u16string_view text) { return transcode<char>(text); }

std::u16string wide_units(std::string_view text) {
  std::u16string units;
  while (!text.empty()) {
    const std::string_view character = first_wide_character(text);
    utf::utf_traits<char16_t>::encode(is_stray_byte(character) ? '?' : code_point(character),
                                      std::back_inserter(units));
    text.remove_prefix(character.size());
  }
  return units;
}

std::string wide_text(std::u16string_view units) {
  std::string text;
  for (auto next = units.begin(); next != units.end();) {
    const auto first = next;
    utf::code_point point = utf::utf_traits<char16_t>::decode(next, units.end());
    if (point == utf::illegal || point == utf::incomplete) {
      point = *first;
      next = first + 1;
    }
    utf::utf_traits<char>::encode(point, std::back_inserter(text));
  }
  return text;
}

std::size_t literal_length(std::string_view text) {
  for (std::size_t at = 1; at < text.size() && text[at] != '\n' && text[at] != '\r'; ++at) {
    if (text[at] == text.front()) return at + 1;
    if (text[at] == '$' && at + 1 < text.size() && text[at + 1] >= ' ') ++at;
  }
  return 0;
}

std::string unescaped(std::string_view literal) {
  const std::size_t digits = literal.front() == '"' ? 4 : 2;
  std::string text;
  for (std::string_view rest = literal.substr(1, literal.size() - 2); !rest.empty(); rest.remove_prefix(1)) {
    if (rest.front() != '$') {
      text += rest.front();
      continue;
    }
    const std::string code = upper(rest.substr(1, digits));
    if (const auto letter = escape_letters.find(code.substr(0, 1));
        !code.empty() && letter != std::string_view::npos) {
      text += escaped_characters[letter];
      rest.remove_prefix(1);
    } else if (code.size() == digits && code.find_first_not_of("0123456789ABCDEF") == std::string::npos) {
      const auto value = static_cast<char16_t>(*parse_integer(code, 16));
      text += digits == 4 ? wide_text({&value, 1}) : std::string(1, static_cast<char>(value));
      rest.remove_prefix(digits);
    } else {
      throw Problem("${} is no escape: write $$, $', $N, $R, $T, or $ and {} hex digits", code.substr(0, 1),
                    digits);
    }
  }
  // Two escapes may be the halves of one character.
  return digits == 4 ? wide_text(wide_units(text)) : text;
}

std::string escaped(std::string_view text, char quote) {
  const bool is_wide_string = quote == '"';
  // Text in a code page such as GBK has pairs of bytes that are UTF-8 by chance.
  const bool is_code_page = !is_wide_string && !is_ascii(text) && guess_encoding(text) != utf8;
  std::string literal(1, quote);
  while (!text.empty()) {
    const std::string_view character = is_wide_string ? first_wide_character(text) : first_character(text);
    text.remove_prefix(character.size());
    if (!needs_escape(character) && !(is_code_page && character.size() > 1)) {
      if (character.front() == '$' || character.front() == quote) literal += '$';
      literal += character;
    } else if (is_wide_string) {
      literal += fmt::format("${:04X}", static_cast<unsigned>(code_point(character)));
    } else {
      for (const char byte : character) literal += fmt::format("${:02X}", static_cast<unsigned char>(byte));
    }
  }
  return literal + quote;
}

}  // namespace hashigo
