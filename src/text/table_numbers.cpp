#include "text/table_numbers.hpp"

#include <algorithm>
#include <charconv>

#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// With plain digits and signs in place of typeset and full-width ones.
std::string in_plain_signs(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  std::string plain;
  for (const std::string_view character : characters(text)) {
    const char32_t code = code_point(character);
    if (code >= U'！' && code <= U'～') {
      plain += static_cast<char>(code - U'！' + '!');
    } else {
      plain += code == U'−'                             ? "-"
               : code == U'’'                           ? "'"
               : code == U'\u202F' || code == U'\u2009' ? " "
                                                        : character;
    }
  }
  return plain;
}

/// Takes out the marks between groups of three digits. False if they stand anywhere else.
bool remove_grouping(std::string& digits, char mark) {
  const std::size_t first = digits.find_first_not_of(decimal_digits);
  if (first == std::string::npos) return true;
  const char gap = digits[first];
  if (gap == mark || std::string_view(".,' ").find(gap) == std::string_view::npos || first == 0 ||
      first > 3 || digits.front() == '0' || (digits.size() - first) % 4 != 0)
    return false;
  for (std::size_t at = first; at < digits.size(); ++at) {
    if ((digits[at] == gap) != ((at - first) % 4 == 0)) return false;
  }
  std::erase(digits, gap);
  return digits.find_first_not_of(decimal_digits) == std::string::npos;
}

std::optional<double> read_with_mark(std::string_view text, char mark) {
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t end = std::min({text.find(mark), text.find_first_of("eE"), text.size()});
  std::string digits(text.substr(0, end));
  if (!remove_grouping(digits, mark) || (end == 0 && !text.starts_with(mark))) return std::nullopt;
  const std::string_view rest = text.substr(end);
  digits += rest.starts_with(mark) ? '.' + std::string(rest.substr(1)) : std::string(rest);
  double value = 0;
  const char* last = digits.data() + digits.size();
  const auto [next, error] = std::from_chars(digits.data(), last, value);
  if (error != std::errc{} || next != last) return std::nullopt;
  return is_negative ? -value : value;
}

}  // namespace

TableNumber::TableNumber(std::string_view text) {
  const std::string plain = in_plain_signs(text);
  with_point_ = read_with_mark(plain, '.');
  with_comma_ = read_with_mark(plain, ',');
}

std::optional<char> TableNumber::shown_mark() const {
  if (with_point_.has_value() == with_comma_.has_value()) return std::nullopt;
  return with_point_ ? '.' : ',';
}

}  // namespace hashigo
