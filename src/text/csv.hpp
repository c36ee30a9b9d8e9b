// Tables as spreadsheets save them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hashigo {

struct CsvCell {
  /// Trimmed, with its quotes undone, and with a space for a line end.
  std::string text;
  /// What it was read from, within its quotes.
  std::string_view place;
};

using CsvRow = std::vector<CsvCell>;

/// The first `most` rows that are not empty. Any text is some table: a quote that never closes is a
/// character, and the last cell that a spreadsheet has room for takes the rest of its line.
/// Throws Problem for millions of cells.
std::vector<CsvRow> read_csv(std::string_view text, char separator,
                             std::size_t most = std::string_view::npos);

std::string csv_quoted(std::string_view text);

/// Whether a spreadsheet would calculate the cell instead of showing it. A number such as -5 is no formula.
bool looks_like_formula(std::string_view text);
/// With an apostrophe before what looks like a formula, so that a spreadsheet takes it as text.
std::string kept_as_text(std::string_view text);

/// Kept as text, and in quotes only if it needs them between commas.
std::string csv_cell(std::string_view text);

}  // namespace hashigo
