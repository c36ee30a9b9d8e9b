#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "language/files/gx_csv.hpp"
#include "language/files/titles.hpp"
#include "language/files/words.hpp"
#include "language/list_comments.hpp"
#include "language/list_reader.hpp"
#include "text/csv.hpp"
#include "text/rewriter.hpp"
#include "text/spelling.hpp"

namespace hashigo::files {
namespace {

constexpr std::string_view cell_separators = "\t,;";
/// A table shows what it is within so many rows, unless statements come first.
constexpr std::size_t telling_rows = 200;
constexpr std::size_t most_heading_rows = 8;

/// The headers are in the user's language, so the columns go by position.
enum Column : std::size_t { step, statement, instruction, operand, blank, pointer_statement };

using Rows = std::span<const CsvRow>;

std::string_view text_at(const CsvRow& row, std::size_t column) {
  return column < row.size() ? std::string_view(row[column].text) : "";
}

std::ptrdiff_t filled(const CsvRow& row) {
  return std::count_if(row.begin(), row.end(), [](const CsvCell& cell) { return !cell.text.empty(); });
}

/// A spreadsheet may have dressed the number up, as 1,024 or 3.0.
bool has_step(const CsvRow& row) {
  const std::string_view text = text_at(row, step);
  return text.find_first_of(decimal_digits) == 0 &&
         text.find_first_not_of("0123456789.,' ") == std::string_view::npos;
}

bool has_instruction(const CsvRow& row) {
  const auto words = words_of(text_at(row, instruction));
  return !words.empty() && find_mnemonic(words.front()) != nullptr;
}

bool is_body_row(const CsvRow& row) {
  return (has_step(row) && row.size() > statement) ||
         (text_at(row, step).empty() && row.size() > instruction);
}

/// Of a row such as "PLC Information:", "FXCPU FX3U/FX3UC".
const CsvCell* cpu_in(const CsvRow& row) {
  const auto last =
      std::find_if(row.rbegin(), row.rend(), [](const CsvCell& cell) { return !cell.text.empty(); });
  const std::string text = upper(last->text);
  const bool names_cpu = text.find("CPU") != std::string::npos || text.starts_with("FX");
  return names_cpu && filled(row) == 2 && !row.front().text.empty() ? &*last : nullptr;
}

/// How many rows stand above the program; nothing if the table holds none.
std::optional<std::size_t> heading_size(Rows rows) {
  if (std::none_of(rows.begin(), rows.end(), has_instruction)) return std::nullopt;
  const auto size =
      static_cast<std::size_t>(std::find_if(rows.begin(), rows.end(), is_body_row) - rows.begin());
  if (size > most_heading_rows) return std::nullopt;
  const Rows heading = rows.first(size);
  const Rows body = rows.subspan(size);
  if (std::any_of(heading.begin(), heading.end(), cpu_in) && heading.back().size() > operand) return size;

  // With no CPU to go by, it could be a typed list, which has its mnemonics in no fixed column.
  const auto fits = [](const CsvRow& row) {
    return is_body_row(row) && (text_at(row, statement).empty() || filled(row) <= 2) &&
           (has_step(row) || text_at(row, instruction).empty());
  };
  const auto is_title = [](const CsvRow& row) {
    const auto words = words_of(row.front().text);
    return !words.empty() && may_be_title(words) && row.front().text.find_first_of(";/") != 0;
  };
  const auto is_listed = [](const CsvRow& row) {
    const auto words = words_of(text_at(row, statement));
    return row.size() <= operand && !words.empty() &&
           (find_mnemonic(words.front()) != nullptr || is_pointer(words.front()));
  };
  if (!std::all_of(body.begin(), body.end(), fits) ||
      !std::all_of(heading.begin(), heading.end(), is_title) ||
      std::any_of(body.begin(), body.end(), is_listed))
    return std::nullopt;
  return heading.empty() || filled(heading.back()) > 4 ? std::optional(size) : std::nullopt;
}

/// In a list, characters such as <OK> need quotes.
std::string as_list_text(const std::string& cell) {
  const bool needs_quotes =
      !cell.starts_with('"') && cell.find_first_of(" ,") == std::string::npos &&
      (cell.find_first_of("<>=") == 0 || cell.find_first_of(";/({['|") != std::string::npos);
  return needs_quotes ? '"' + cell + '"' : cell;
}

/// Gathers the rows of each instruction into one line.
class ProgramRows {
 public:
  ProgramRows(const SourcePtr& source, Diagnostics& diagnostics)
      : source_(source), diagnostics_(diagnostics), out_(source) {}

  void read_heading(const CsvRow& row) {
    const std::string_view name = model_named_in(row.front().text);
    if (name.empty() || filled(row) > 1) return;
    out_.put("; model: " + std::string(name), row.front().place);
    out_.end_line();
  }

  void read(const CsvRow& row) {
    if (filled(row) == 1 && text_at(row, step).starts_with("```")) return;
    if (!has_step(row) && !text_at(row, step).empty())
      return refuse(row[step], "this is no step number: the first column holds that, or nothing");
    if (!text_at(row, statement).empty()) add_statement(row[statement]);
    if (!text_at(row, instruction).empty()) {
      end_instruction();
      out_.put(row[instruction].text, row[instruction].place);
      is_open_ = true;
      const MnemonicShape* shape = find_mnemonic(row[instruction].text);
      awaits_text_ = shape != nullptr && shape->takes_text;
    }
    for (std::size_t column = operand; column < row.size(); ++column) {
      const CsvCell& cell = row[column];
      if (cell.text.empty()) continue;
      if (column > blank) {
        is_open_ ? notes_.push_back(&cell) : add_statement(cell);
      } else if (is_open_ && (!has_step(row) || !text_at(row, instruction).empty() || repeats_step(row))) {
        out_.put_word(std::exchange(awaits_text_, false) ? as_list_text(cell.text) : cell.text, cell.place);
      } else {
        refuse(cell, "this operand belongs to no instruction: put one in the third column");
      }
    }
    if (has_step(row)) last_step_ = row[step].text;
  }

  SourcePtr finish() {
    end_instruction();
    return out_.finish();
  }

 private:
  /// A spreadsheet's user may have filled the step number down.
  bool repeats_step(const CsvRow& row) const { return row[step].text == last_step_; }

  void refuse(const CsvCell& cell, const char* cause) {
    diagnostics_.error(Location::of(source_, cell.place), cause);
  }

  void add_statement(const CsvCell& cell) {
    end_instruction();
    out_.put(as_comment(cell.text), cell.place);
    out_.end_line();
  }

  void end_instruction() {
    for (const CsvCell* note : notes_)
      out_.put_word(note == notes_.front() ? as_comment(note->text) : note->text, note->place);
    notes_.clear();
    out_.end_line();
    is_open_ = false;
  }

  const SourcePtr& source_;
  Diagnostics& diagnostics_;
  Rewriter out_;
  std::vector<const CsvCell*> notes_;
  std::string last_step_;
  bool is_open_ = false;
  bool awaits_text_ = false;
};

bool is_comment_row(const CsvRow& row) { return row.size() > 1 && is_operand(row.front().text); }

bool starts_with_instruction(const CsvRow& row) {
  const auto words = words_of(row.front().text);
  return find_mnemonic(mnemonic_in(words)) != nullptr ||
         (has_step(row) && find_mnemonic(text_at(row, 1)) != nullptr);
}

/// How many rows stand above the comments; nothing if the table holds none.
std::optional<std::size_t> comment_heading_size(Rows rows, bool is_quoted) {
  const auto size =
      static_cast<std::size_t>(std::find_if(rows.begin(), rows.end(), is_comment_row) - rows.begin());
  // GX Works writes its two heading rows even for a project with no comments.
  if (size == rows.size())
    return is_quoted && size == 2 && filled(rows[0]) < 2 && filled(rows[1]) == 2 ? std::optional(size)
                                                                                 : std::nullopt;
  // A project may have any name, even that of an instruction.
  const Rows rest = rows.subspan(size == 2 ? 1 : 0);
  if (size > most_heading_rows || std::any_of(rest.begin(), rest.end(), starts_with_instruction))
    return std::nullopt;
  // So may a project be called S1, and a spreadsheet pads its row.
  const bool is_named_so = size == 0 && rows.size() > 1 && filled(rows[0]) == 1 && !is_comment_row(rows[1]);
  return is_named_so ? 2 : size;
}

/// The column whose header says that it holds the comments, in one of the languages of GX Works.
std::optional<std::size_t> comment_column(const CsvRow& header) {
  constexpr auto names = std::to_array<std::string_view>({"comment", "コメント", "注释", "註解", "코멘트"});
  for (std::size_t column = 1; column < header.size(); ++column) {
    if (std::count(names.begin(), names.end(), lower(header[column].text)) > 0) return column;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Listing> read_gx_csv(const SourcePtr& source, Diagnostics& diagnostics) {
  for (const char separator : cell_separators) {
    if (!heading_size(read_csv(source->text(), separator, telling_rows))) continue;
    const std::vector<CsvRow> rows = read_csv(source->text(), separator);
    const auto heading = heading_size(rows);
    if (!heading) continue;

    Listing listing;
    ProgramRows program(source, diagnostics);
    for (const CsvRow& row : Rows(rows).first(*heading)) {
      program.read_heading(row);
      if (const CsvCell* cpu = cpu_in(row)) listing.cpu = {cpu->text, Location::of(source, cpu->place)};
    }
    for (const CsvRow& row : Rows(rows).subspan(*heading)) program.read(row);
    listing.program = program.finish();
    return listing;
  }
  return std::nullopt;
}

SourcePtr read_comment_csv(const SourcePtr& source, Diagnostics& diagnostics) {
  const bool is_quoted = source->text().starts_with('"');
  for (const char separator : cell_separators) {
    const auto heading = comment_heading_size(read_csv(source->text(), separator, telling_rows), is_quoted);
    if (!heading) continue;
    const std::vector<CsvRow> rows = read_csv(source->text(), separator);
    // GX Developer has a column for an alias before the comment.
    const bool has_more_columns = *heading > 0 && filled(rows[*heading - 1]) > 2;
    const std::size_t column = has_more_columns ? comment_column(rows[*heading - 1]).value_or(2) : 1;

    Rewriter out(source);
    for (const CsvRow& row : Rows(rows).subspan(*heading)) {
      if (!is_operand(row.front().text)) {
        diagnostics.warning(Location::of(source, row.front().place),
                            "this is no device, so its comment is left out");
        continue;
      }
      std::vector<std::string> parts;
      // With no further columns, further cells are a comment that has been split at its commas.
      const std::size_t first = text_at(row, column).empty() ? 1 : column;
      for (std::size_t i = first; i < (has_more_columns ? std::min(first + 1, row.size()) : row.size());
           ++i) {
        if (!row[i].text.empty()) parts.push_back(row[i].text);
      }
      if (!parts.empty())
        out.put(as_device_comment(row.front().text, joined(parts, ", ")), row.front().place);
      out.end_line();
    }
    return out.finish();
  }
  return nullptr;
}

}  // namespace hashigo::files
