#include "cli/state_csv.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "text/csv.hpp"
#include "text/encoding.hpp"
#include "text/iec_text.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"
#include "text/table_numbers.hpp"

namespace hashigo::cli {
namespace {

constexpr std::string_view separators = ",;\t=";
constexpr auto nowhere_in_text = std::string_view::npos;

std::string quoted_if_needed(const std::string& text) {
  return text.find_first_of(",\"") == std::string::npos ? text : csv_quoted(text);
}

/// The quotes of a WSTRING are those of its cell too. So what a spreadsheet would misread or drop is written
/// by its code: a quote, the start of a formula, and a space at either end.
std::string wide_cell(const std::string& literal) {
  std::string cell = "\"";
  for (std::size_t at = 1; at + 1 < literal.size(); ++at) {
    const char c = literal[at];
    const bool needs_code = (at == 1 && std::string_view("=+-@' ").find(c) != nowhere_in_text) ||
                            (at + 2 == literal.size() && c == ' ');
    // A quote has its dollar sign already.
    cell += c == '"' ? "0022" : needs_code ? fmt::format("${:04X}", int{c}) : std::string(1, c);
  }
  return cell + '"';
}

struct StateCell {
  std::string text;
  std::string_view written;
};

/// The length of a cell in a spreadsheet's quotes, in which a quote is doubled; 0 if it is not closed.
std::size_t quoted_cell_length(std::string_view text) {
  for (std::size_t at = 1; (at = text.find('"', at)) != nowhere_in_text; at += 2) {
    if (!text.substr(at + 1).starts_with('"')) return at + 1;
  }
  return 0;
}

/// Takes the cell and its separator off `rest`. A string may hold a separator, in either kind of quotes.
StateCell take_cell(std::string_view& rest, std::string_view ends) {
  rest.remove_prefix(std::min(rest.find_first_not_of(' '), rest.size()));
  const auto ends_cell = [&](std::size_t length) {
    const std::size_t next = rest.find_first_not_of(' ', length);
    return length > 0 && (next == nowhere_in_text || ends.find(rest[next]) != nowhere_in_text);
  };
  std::size_t quoted = rest.starts_with('"') || rest.starts_with('\'') ? literal_length(rest) : 0;
  if (!ends_cell(quoted)) quoted = rest.starts_with('"') ? quoted_cell_length(rest) : 0;
  const std::size_t end = std::min(rest.find_first_of(ends, ends_cell(quoted) ? quoted : 0), rest.size());
  StateCell cell{"", trim(rest.substr(0, end))};
  rest.remove_prefix(std::min(end + 1, rest.size()));
  const bool is_quoted =
      cell.written.size() >= 2 && cell.written.starts_with('"') && cell.written.ends_with('"');
  cell.text = is_quoted ? trim(cell.written.substr(1, cell.written.size() - 2)) : cell.written;
  if (!is_quoted || quoted_cell_length(cell.written) != cell.written.size()) return cell;
  for (std::size_t at = 0; (at = cell.text.find("\"\"", at)) != std::string::npos; ++at)
    cell.text.erase(at, 1);
  return cell;
}

struct StateLine {
  /// The first separator of a line is that of all its cells, unless the header has said.
  StateLine(std::string_view line, std::optional<char> known) {
    std::string_view rest = line;
    cells.push_back(take_cell(rest, known ? std::string_view(&*known, 1) : separators));
    const std::size_t taken = line.size() - rest.size();
    if (taken > 0 && separators.find(line[taken - 1]) != nowhere_in_text) separator = line[taken - 1];
    rest = rest.substr(0, rest.find_last_not_of(",;\t ") + 1);
    while (!rest.empty()) cells.push_back(take_cell(rest, {&separator, 1}));
  }

  std::optional<std::size_t> column(std::string_view title) const {
    const auto found =
        std::ranges::find(cells, title, [](const StateCell& cell) { return lower(cell.text); });
    return found == cells.end() ? std::nullopt : std::optional<std::size_t>(found - cells.begin());
  }

  std::vector<StateCell> cells;
  char separator = ',';
};

/// Where the two columns are that matter.
struct StateColumns {
  std::size_t name = 0;
  std::size_t value = 1;
  /// A header that has more columns than those two, or another order, fixes the separator.
  std::optional<char> separator{};
};

std::optional<StateColumns> as_header(const StateLine& line) {
  const auto name = line.column("name");
  const auto value = line.column("value");
  if (!name || (*name > 0 && !value)) return std::nullopt;
  return StateColumns{*name, value.value_or(1),
                      line.cells.size() > 2 || *name > 0 ? std::optional(line.separator) : std::nullopt};
}

/// A spreadsheet may have taken its quotes away, or put its own around them.
Number wide_value(const StateRow& row, const ValueRef& target) {
  const bool has_own_quotes = row.value.starts_with('"') || row.written_value.starts_with('\'');
  const std::string literal = has_own_quotes                       ? row.value
                              : row.written_value.starts_with('"') ? std::string(row.written_value)
                                                                   : '"' + row.value + '"';
  const bool doubles_quotes = !has_own_quotes && literal_length(literal) != literal.size();
  Number text = row.value;
  try {
    text = target.parse_bound(doubles_quotes ? '"' + row.value + '"' : literal);
  } catch (const Problem&) {
    // Its dollar signs are just that.
  }
  return target.fit(std::move(text));
}

/// Where cells are not parted by commas, a spreadsheet may write 1,5 for 1.5, and then 1.500 for 1500.
std::string plain_number(const StateRow& row, const ValueRef& target) {
  const TableNumber number(row.value);
  if (number.is_ambiguous() && row.decimal_mark == 0 &&
      (!target.is_real() || row.value.find(',') != std::string::npos))
    throw Problem("{} may have a mark between its thousands, or before a fraction: write it without one",
                  row.value);
  if (row.decimal_mark != ',' || row.value.find_first_of(".,") == std::string::npos) return row.value;
  const auto value = number.value(',');
  return value ? fmt::format("{}", *value) : row.value;
}

/// A comma if some value can be read only with a decimal comma; else a point if some needs that; else 0.
char decimal_mark_of(const std::vector<StateRow>& rows) {
  char mark = 0;
  for (const StateRow& row : rows) {
    const bool has_mark = row.separator != ',' && row.value.find_first_of(".,") != std::string::npos;
    if (const auto shown = has_mark ? TableNumber(row.value).shown_mark() : std::nullopt;
        shown && mark != ',')
      mark = *shown;
  }
  return mark;
}

bool names_a_string(std::string_view name) { return name.ends_with(":text") || name.ends_with(":wide_text"); }

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(decimal_digits) == nowhere_in_text;
}

/// An export of version 0.1.0 holds a string's bytes as they are, whether they are UTF-8 or not.
std::string with_stray_bytes_escaped(std::string_view bytes) {
  std::string text;
  bool is_in_string = false;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::string_view character = first_character(bytes.substr(at));
    is_in_string = character != "\n" && (is_in_string || bytes.substr(at).starts_with(":text,'"));
    const bool is_stray = is_in_string && is_stray_byte(character);
    text += is_stray ? fmt::format("${:02X}", static_cast<unsigned char>(character.front()))
                     : std::string(character);
    at += character.size();
  }
  return text;
}

}  // namespace

void for_each_stored_value(
    const Latches& latches,
    const std::function<void(const std::string& name, std::size_t area, int index)>& visit) {
  std::set<std::string> unused_areas;
  for (const LatchedArea& area : latches) {
    if (area.is_unused) unused_areas.insert(lower(area.name.shown));
  }
  std::unordered_map<std::string, int> namesakes;
  const auto may_share_names = [&](const LatchedArea& area) {
    return !unused_areas.empty() && unused_areas.contains(lower(area.name.shown));
  };
  for (const LatchedArea& area : latches) {
    const int count = may_share_names(area) ? area.count() : 0;
    for (int i = 0; i < count; ++i) ++namesakes[lower(area.name_of(i))];
  }
  for (std::size_t position = 0; position < latches.size(); ++position) {
    const LatchedArea& area = latches[position];
    const bool may_share = may_share_names(area);
    for (int i = 0; i < area.count(); ++i) {
      std::string name = area.name_of(i);
      for (int later = may_share ? --namesakes[lower(name)] : 0; later > 0; --later)
        name.insert(0, unused_prefix);
      visit(name, position, i);
    }
  }
}

std::string write_state_csv(const std::string& model, const Latches& latches) {
  std::string text =
      fmt::format("{}{}\nmodel,{}\n", state_csv_start, state_csv_version, quoted_if_needed(model));
  for_each_stored_value(latches, [&](const std::string& name, std::size_t position, int index) {
    const LatchedArea& area = latches[position];
    const std::string value = area.text_of(index);
    // No model says what type a variable has.
    text += fmt::format("{}{}{},{}\n", name, area.is_variable ? ":" : "",
                        area.is_variable ? type_name(area.encoding.type) : "",
                        area.encoding.type == Type::wide_text ? wide_cell(value) : quoted_if_needed(value));
  });
  return text;
}

Number StateRow::value_for(const ValueRef& target) const {
  const bool has_quotes = written_value.starts_with('"') || written_value.starts_with('\'');
  if (is_text(target.type) && !has_quotes && !with_rest.empty()) return target.parse(with_rest);
  if (target.type == Type::wide_text) return wide_value(*this, target);
  // A spreadsheet takes the first apostrophe of a cell that is edited for its own sign of text.
  const std::string mended = '\'' + value;
  if (is_text(target.type)) return target.parse(literal_length(mended) == mended.size() ? mended : value);

  std::string_view after = with_rest.substr(std::min(written_value.size() + 1, with_rest.size()));
  if (separator == ',' && !has_quotes && is_digits(take_cell(after, ",").written)) {
    throw Problem(
        "{} may be one number, or a number and a remark: write a fraction with a point, and give a column of "
        "remarks a title in the first line",
        with_rest);
  }
  return target.parse(separator == ',' ? value : plain_number(*this, target));
}

SourcePtr read_state_csv(const std::string& path, std::string_view encoding) {
  const std::string bytes = read_bytes(path);
  if (!encoding.empty() || !bytes.starts_with(state_csv_start)) return text_source(path, bytes, encoding);
  // It is as it was exported, so a few unusual letters must not make it pass for another encoding.
  const std::string text = with_stray_bytes_escaped(bytes);
  return text_source(path, text, std::ranges::none_of(characters(text), is_stray_byte) ? utf8 : "");
}

std::vector<StateRow> state_rows(const SourcePtr& source, Diagnostics& diagnostics) {
  std::vector<StateRow> rows;
  std::optional<StateColumns> header;
  // They are titles if a header follows.
  std::vector<Location> without_value;
  for (LineNumber number = 1; number <= source->line_count(); ++number) {
    const std::string_view text = source->line(number);
    if (text.find_first_not_of(",;\t \"") == nowhere_in_text || text.starts_with('#') ||
        lower(text.substr(0, 4)) == "sep=")
      continue;
    const StateColumns columns = header.value_or(StateColumns{});
    const StateLine line(text, columns.separator);
    if (const auto found = as_header(line); found && (!header || line.column("value"))) {
      if (!std::exchange(header, found) && rows.empty()) without_value.clear();
      continue;
    }
    const auto has = [&](std::size_t column) {
      return column < line.cells.size() && !line.cells[column].written.empty();
    };
    // A line of nothing but a remark.
    if (!has(columns.name) && !has(columns.value)) continue;
    // An empty string has lost its quotes.
    if (!has(columns.value) && names_a_string(line.cells[columns.name].text)) {
      rows.push_back({Location::of(source, number, trim(text)), line.cells[columns.name].text});
      continue;
    }
    if (!has(columns.name) || !has(columns.value)) {
      without_value.push_back(Location::of(source, number, text));
      continue;
    }
    const StateCell& value = line.cells[columns.value];
    const std::string_view last = line.cells.back().written;
    const bool has_rest = !columns.separator && line.cells.size() > columns.value + 1;
    rows.push_back(
        {Location::of(source, number, trim(text)), line.cells[columns.name].text, value.text, value.written,
         has_rest ? std::string_view(value.written.data(), last.data() + last.size()) : "", line.separator});
  }
  const char mark = decimal_mark_of(rows);
  for (StateRow& row : rows) row.decimal_mark = mark;
  for (const Location& place : without_value)
    diagnostics.error(place, "a line must have a name and a value, such as D200,5");
  return rows;
}

}  // namespace hashigo::cli
