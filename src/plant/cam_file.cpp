#include "plant/cam_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "text/csv.hpp"
#include "text/spelling.hpp"
#include "text/table_numbers.hpp"

namespace hashigo {
namespace {

/// A header names each column by any of these words.
constexpr std::array<std::string_view, no_column> column_words{
    "phase master 主轴 相位", "distance slave position 从轴 位移", "vel speed 速度", "acc 加速度",
    "curve type 曲线"};
constexpr std::string_view counting_words = "no no. index point id # 序号 编号";
constexpr std::string_view remark_words = "comment comments note notes remark remarks 备注 注释";

using CamLine = std::vector<CamCell>;

/// "Acceleration" in Chinese ends with "velocity", so the later columns are tried first.
std::optional<CamColumn> column_named(const CamCell& cell) {
  const std::string name = lower(cell.text);
  if (name.empty() || std::ranges::count(split(counting_words, " "), name) > 0 ||
      std::ranges::count(split(remark_words, " "), name) > 0)
    return no_column;
  for (const CamColumn column :
       {curve_column, acceleration_column, velocity_column, phase_column, distance_column}) {
    const auto words = split(column_words.at(column), " ");
    if (std::ranges::any_of(words,
                            [&](std::string_view word) { return name.find(word) != std::string::npos; }))
      return column;
  }
  return std::nullopt;
}

/// A spreadsheet's #VALUE! is none, since it stands where a point should.
bool is_remark(std::string_view text) { return text.starts_with("# ") || text.starts_with("```"); }

/// That of the last line with a digit, since a title or a closing remark may hold any.
char separator_in(std::string_view text) {
  for (auto lines = split(text, "\n"); !lines.empty(); lines.pop_back()) {
    const std::string_view line = lines.back();
    if (line.find_first_of(decimal_digits) == std::string_view::npos || is_remark(trim(line))) continue;
    const auto has = [&](std::string_view mark) { return trim(line).find(mark) != std::string_view::npos; };
    return has(";") ? ';' : has("\t") && !has(",\t") ? '\t' : ',';
  }
  return ',';
}

std::vector<CamColumn> read_header(const CamLine& cells) {
  std::vector<CamColumn> header;
  for (const CamCell& cell : cells) {
    const std::optional<CamColumn> column = column_named(cell);
    if (!column)
      fail_at(
          cell.location,
          fmt::format("there is no column called '{}': use phase, distance, velocity, acceleration and curve",
                      cell.text));
    if (column != no_column && std::ranges::count(header, column) > 0)
      fail_at(cell.location, fmt::format("'{}' names the same column as one before it", cell.text));
    header.push_back(*column);
  }
  return header;
}

bool is_header(const CamLine& cells) {
  return !cells.empty() &&
         std::ranges::all_of(cells, [](const CamCell& cell) { return column_named(cell).has_value(); });
}

CamRow read_row(const CamLine& cells, const std::vector<CamColumn>& header) {
  CamRow row{cells.front().location};
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (header.empty()) {
      row.add(i, cells[i]);
    } else if (i >= header.size() || header[i] != no_column) {
      row.add(i < header.size() ? header[i] : no_column, cells[i]);
    }
  }
  return row;
}

CamLine cells_in(const SourcePtr& source, const CsvRow& line) {
  CamLine cells;
  for (const CsvCell& cell : line) cells.push_back({cell.text, Location::of(source, cell.place)});
  return cells;
}

/// Above the points, the last line with several cells is the header, and the others are titles.
std::vector<CamRow> points_in(const SourcePtr& source, char separator, std::size_t most) {
  std::vector<CamRow> rows;
  CamLine heading;
  std::vector<CamColumn> header;
  for (const CsvRow& line : read_csv(source->text(), separator)) {
    const CamLine cells = cells_in(source, line);
    const auto filled = std::ranges::count_if(cells, [](const CamCell& cell) { return !cell.text.empty(); });
    const bool has_number =
        std::ranges::any_of(cells, [](const CamCell& cell) { return TableNumber(cell.text).is_number(); });
    if (is_remark(cells.front().text) && (has_number || filled == 1 || !rows.empty())) continue;
    // Below the header a line is a point, so that no mistyped point is lost.
    if (rows.empty() && !has_number && !is_header(heading)) {
      if (filled > 1) heading = cells;
      continue;
    }
    if (rows.empty()) header = read_header(heading);
    rows.push_back(read_row(cells, header));
    if (rows.size() == most) break;
  }
  return rows;
}

/// Reads the numbers of one file, in which a cell such as 500,5 shows what 1.150 means.
class CamNumbers {
 public:
  CamNumbers(const std::vector<CamRow>& rows, char separator, Diagnostics& diagnostics)
      : has_semicolons_(separator == ';'), diagnostics_(diagnostics) {
    for (const CamRow& row : rows) {
      for (const auto& cell : row.cells) {
        const TableNumber number(cell ? cell->text : "");
        if (const auto mark = number.shown_mark()) shown_.try_emplace(*mark, cell->text);
        if (number.is_ambiguous()) doubtful_.try_emplace(mark_in(*cell), cell->text);
      }
    }
  }

  std::optional<double> read(const CamCell& cell) {
    const TableNumber number(cell.text);
    return number.value(number.is_ambiguous() ? decimal_mark_for(cell) : number.shown_mark().value_or('.'));
  }

 private:
  static char mark_in(const CamCell& cell) {
    const bool has_comma =
        cell.text.find(',') != std::string::npos || cell.text.find("，") != std::string::npos;
    return has_comma ? ',' : '.';
  }

  char decimal_mark_for(const CamCell& cell) {
    if (shown_.size() == 1) return shown_.begin()->first;
    const char mark = mark_in(cell);
    const std::string doubt = fmt::format("the {} in '{}' could be a decimal point or mark thousands",
                                          mark == ',' ? "comma" : "point", cell.text);
    if (const auto& both = shown_.empty() ? doubtful_ : shown_; both.size() > 1) {
      fail_at(cell.location, fmt::format("{}, since this file has both '{}' and '{}': write all its numbers "
                                         "in one way, with no mark for thousands",
                                         doubt, both.at('.'), both.at(',')));
    }
    if (mark == ',' && !has_semicolons_)
      fail_at(cell.location, doubt + ": write it with a point, or without");
    // Spreadsheets put semicolons between cells where the comma is the decimal mark.
    if (mark == '.' && has_semicolons_ && !std::exchange(has_warned_, true))
      diagnostics_.warning(
          cell.location,
          fmt::format(
              "{}, and is taken as a decimal point: write {}0 if that is right, or else leave the point out",
              doubt, cell.text));
    return mark;
  }

  bool has_semicolons_;
  Diagnostics& diagnostics_;
  /// By mark, the first cell in which it is surely the decimal one; and the first in which it may be.
  std::map<char, std::string> shown_;
  std::map<char, std::string> doubtful_;
  bool has_warned_ = false;
};

}  // namespace

void CamRow::add(std::size_t column, CamCell cell) {
  if (cell.text.empty()) return;
  if (column >= no_column)
    fail_at(cell.location, "a point has at most a phase, distance, velocity, acceleration and curve");
  cells.at(column) = std::move(cell);
}

std::vector<CamRow> read_cam_rows(const SourcePtr& source, std::size_t most, Diagnostics& diagnostics) {
  const char separator = separator_in(source->text());
  std::vector<CamRow> rows = points_in(source, separator, most);
  CamNumbers numbers(rows, separator, diagnostics);
  for (CamRow& row : rows) {
    for (auto& cell : row.cells) {
      if (cell) cell->number = numbers.read(*cell);
    }
  }
  return rows;
}

}  // namespace hashigo
