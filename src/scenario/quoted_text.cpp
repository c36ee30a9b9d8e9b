#include "scenario/quoted_text.hpp"

#include <algorithm>

#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

/// Takes the text, with its quotes, off the start of `rest`.
std::string take_quoted(std::string_view& rest) {
  const std::string_view whole = rest;
  std::string text;
  for (; rest.starts_with('"'); text += '"') {
    const std::size_t end = rest.find('"', 1);
    if (end == std::string_view::npos) throw Problem("{} has no closing quote", whole);
    text += rest.substr(1, end - 1);
    rest.remove_prefix(end + 1);
  }
  if (!rest.empty() && rest.front() != ' ' && rest.front() != '\t')
    throw Problem("a space must follow the closing quote: within the quotes, write a quote twice");
  text.pop_back();
  return text;
}

}  // namespace

std::vector<std::string> unquoted_words(std::string_view text) {
  std::vector<std::string> words;
  while (!(text = trim(text)).empty()) {
    if (text.front() == '"') {
      words.push_back(take_quoted(text));
    } else {
      text.remove_prefix(words.emplace_back(text.substr(0, text.find_first_of(" \t"))).size());
    }
  }
  return words;
}

std::string path_in_scenario(std::string_view path) {
  if (is_ascii(path) && path.find_first_of(" \t#'\"") == std::string_view::npos) return std::string(path);
  return csv_quoted(path);
}

}  // namespace hashigo
