#include "text/csv.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <iterator>
#include <optional>

#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo {
namespace {

constexpr std::size_t most_columns = 16'384;
constexpr std::size_t most_cells = 10'000'000;

/// Both leave `rest` at what ends the cell.
std::optional<CsvCell> take_quoted(std::string_view& rest, std::string_view ends) {
  const std::size_t open = rest.find_first_not_of(' ');
  if (open == std::string_view::npos || rest[open] != '"') return std::nullopt;
  std::string text;
  for (std::size_t at = open + 1; at < rest.size(); ++at) {
    if (rest[at] != '"' || rest.substr(++at).starts_with('"')) {
      text += rest[at] == '\n' ? ' ' : rest[at];
      continue;
    }
    const std::size_t end = std::min(rest.find_first_not_of(' ', at), rest.size());
    if (end < rest.size() && ends.find(rest[end]) == std::string_view::npos) break;
    CsvCell cell{std::string(trim(text)), trim(rest.substr(open + 1, at - open - 2))};
    rest.remove_prefix(end);
    return cell;
  }
  return std::nullopt;
}

CsvCell take_plain(std::string_view& rest, std::string_view ends) {
  const std::string_view whole = rest.substr(0, rest.find_first_of(ends));
  rest.remove_prefix(whole.size());
  return {std::string(trim(whole)), trim(whole)};
}

}  // namespace

std::vector<CsvRow> read_csv(std::string_view text, char separator, std::size_t most) {
  const std::string ends{separator, '\n'};
  std::vector<CsvRow> rows;
  std::size_t cells = 0;
  CsvRow row;
  while (!text.empty() && rows.size() < most) {
    const std::string_view own_ends = std::string_view(ends).substr(row.size() + 1 < most_columns ? 0 : 1);
    std::optional<CsvCell> quoted = take_quoted(text, own_ends);
    row.push_back(quoted ? std::move(*quoted) : take_plain(text, own_ends));
    const bool ends_row = text.size() < 2 || text.front() == '\n';
    text = text.substr(text.empty() ? 0 : 1);
    if (!ends_row) continue;
    if (std::any_of(row.begin(), row.end(), [](const CsvCell& cell) { return !cell.text.empty(); })) {
      cells += row.size();
      if (cells > most_cells) throw Problem("this table has more than {} cells", most_cells);
      rows.emplace_back(std::make_move_iterator(row.begin()), std::make_move_iterator(row.end()));
    }
    row.clear();
  }
  return rows;
}

std::string csv_quoted(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

bool looks_like_formula(std::string_view text) {
  constexpr std::array<std::string_view, 8> signs{"=", "+", "-", "@", "＝", "＋", "－", "＠"};
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  if (std::ranges::none_of(signs, [&](std::string_view sign) { return text.starts_with(sign); }))
    return false;
  double number = 0;
  return std::from_chars(text.data(), text.data() + text.size(), number).ptr != text.data() + text.size();
}

std::string kept_as_text(std::string_view text) {
  return (looks_like_formula(text) ? "'" : "") + std::string(text);
}

std::string csv_cell(std::string_view text) {
  const std::string cell = kept_as_text(text);
  return cell.find_first_of(",\"\r\n") == std::string::npos ? cell : csv_quoted(cell);
}

}  // namespace hashigo
