#include "ladder/diagram.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "ladder/canvas.hpp"
#include "text/embedded_file.hpp"
#include "text/problem.hpp"
#include "text/spelling.hpp"

namespace hashigo::ladder {
namespace {

constexpr int remark_line = 16;
constexpr int values_x = 540;
constexpr std::size_t most_drawn_megabytes = 256;

std::string line_label(const Location& place) {
  const Location original = place.original();
  return original.source->counts_steps() ? "" : std::to_string(original.source->origin(original.line));
}

void tint(Row& row) {
  row.svg.insert(0, fmt::format(R"(<rect class="wrong" width="{}" height="{}"/>)", row.width, row.height));
}

class Painter {
 public:
  Painter(const Program& program, const SourceWords& words, const Draft* draft)
      : program_(program), words_(words), draft_(draft) {}

  Row rung(Rung rung) {
    const Statement& first = program_.statements[rung.first];
    Row row{.width = ladder_width, .location = first.location, .last_line = first.location.line};
    Canvas canvas(program_, words_);
    const int margin = remarks(canvas, rung);
    int y = margin + 18;
    if (rung.kind == Rung::Kind::circuit && is_misshapen(rung)) rung.kind = Rung::Kind::listing;
    switch (rung.kind) {
      case Rung::Kind::circuit: y = circuit(canvas, row, rung, margin); break;
      case Rung::Kind::bus_head: bus_head(canvas, row, rung, y); break;
      case Rung::Kind::label: label(canvas, row, rung, y); break;
      case Rung::Kind::listing: listing(canvas, row, rung, y);
    }
    const bool is_second = rung.kind == Rung::Kind::bus_head && first.form->role != Role::step;
    // The steps of a program with Structured Text are not the vendor's.
    canvas.draw_gutter(is_second || !program_.is_plain_list ? "" : std::to_string(first.step),
                       is_second ? "" : line_label(first.location), y, row.height);
    Canvas rails(program_, words_);
    rails.draw_rails(rung.buses.size(), row.height, rung.kind == Rung::Kind::bus_head ? y : 0);
    canvas.svg.insert(0, rails.svg);
    row.rung = std::move(rung);
    return filled(std::move(row), std::move(canvas));
  }

  /// `buses` is how many pass it, if it stands among rungs.
  Row source_line(const SourcePtr& source, LineNumber line, std::optional<std::size_t> buses) {
    const bool is_blank = trim(source->line(line)).empty();
    Row row{.kind = Row::Kind::source,
            .height = is_blank ? 8 : code_line,
            .location = {source, line},
            .last_line = line};
    Canvas canvas(program_, words_);
    if (buses) canvas.draw_rails(*buses, row.height);
    if (!is_blank) canvas.draw_gutter("", line_label(row.location), 9, row.height);
    row.width = std::max(canvas.write_code(*source, line, 0, buses ? grid_x + 14 : rail_x + 4, 13, values_x),
                         ladder_width);
    return filled(std::move(row), std::move(canvas));
  }

  Row title(const SourcePtr& source) { return heading(source->file_name(), source); }

  Row heading(std::string text, const SourcePtr& source) {
    Canvas canvas(program_, words_);
    canvas.text = std::move(text);
    canvas.write("title", rail_x, 28, canvas.text);
    canvas.svg += fmt::format(R"(<path class="rule" d="M{} 36H{}"/>)", rail_x, right_rail_x);
    return filled({.kind = Row::Kind::title, .width = ladder_width, .height = 44, .location = {source, 0}},
                  std::move(canvas));
  }

  /// `buses` is how many pass it, if it stands among rungs.
  Row error(const std::string& message, const Location& place, std::optional<std::size_t> buses) {
    Canvas canvas(program_, words_);
    canvas.text = message;
    int y = 0;
    for (const std::string& line : wrapped(message, 690, 4))
      canvas.write("code error", grid_x + 14, (y += remark_line) - 3, line);
    if (buses) canvas.draw_rails(*buses, y + 6);
    Row row = filled({.kind = Row::Kind::source, .width = ladder_width, .height = y + 6, .location = place},
                     std::move(canvas));
    tint(row);
    return row;
  }

  bool has_room() const { return size_ < most_drawn_megabytes << 20U; }

 private:
  bool is_misshapen(const Rung& rung) const {
    if (draft_ == nullptr) return false;
    const auto next = draft_->misshapen.lower_bound(rung.first);
    return next != draft_->misshapen.end() && *next <= rung.last;
  }

  Row filled(Row row, Canvas canvas) {
    row.svg = std::move(canvas.svg);
    row.svg.shrink_to_fit();
    row.text = std::move(canvas.text);
    row.names = std::move(canvas.names);
    if (row.kind != Row::Kind::title) row.block = words_.block_at(row.location);
    size_ += sizeof row + row.svg.size() + row.text.size();
    return row;
  }

  /// Returns the room that they take. Where source is shown, it has them already.
  int remarks(Canvas& canvas, const Rung& rung) const {
    int y = 0;
    if (!program_.is_plain_list || program_.statements[rung.first].form->role == Role::master_control)
      return y;
    const auto end = program_.remarks.upper_bound(rung.last);
    for (auto entry = program_.remarks.lower_bound(rung.first); entry != end; ++entry) {
      for (const std::string& remark : entry->second.statements) {
        canvas.text.append(remark).append(" ");
        const bool fits = code_width(remark) <= right_rail_x - grid_x - 20;
        for (const std::string& line : fits ? std::vector{remark} : wrapped(remark, 690, 8))
          canvas.write("code aside", grid_x + 14, y += line.empty() ? remark_line / 2 : remark_line, line);
      }
    }
    return y == 0 ? 0 : y + 4;
  }

  int circuit(Canvas& canvas, Row& row, const Rung& rung, int margin) const {
    Drawing drawing = lay_out(program_, words_, rung, margin);
    row.width = drawing.width;
    row.height = drawing.height;
    canvas.draw_wires(std::move(drawing.wires));
    for (const Connector& connector : drawing.connectors) canvas.draw(connector);
    for (const Part& part : drawing.parts) {
      canvas.draw(part);
      row.last_line = std::max(row.last_line, part.caption.lines.last);
      if (part.is_output) row.statements.push_back(part.statement);
    }
    row.last_line = std::max(row.last_line, program_.statements[rung.last].location.line);
    return drawing.top;
  }

  /// One box, which names the step or the master control, with its comment beside it.
  void bus_head(Canvas& canvas, Row& row, const Rung& rung, int y) const {
    const std::size_t depth = rung.buses.size();
    Part part{.statement = rung.last, .lit = rail_slot + static_cast<Slot>(depth), .y = y};
    std::vector<std::string> comments;
    for (StatementIndex index = rung.first; index <= rung.last; ++index) {
      const Role role = program_.statements[index].form->role;
      if (role != Role::step && role != Role::master_control) continue;
      const Caption own = caption_of(program_, words_, index);
      part.caption.bit = own.bit;
      if (role == Role::step && part.caption.cells.empty()) part.caption.cells.push_back(own.cells.front());
      for (const Cell& cell : std::span(own.cells).subspan(1)) {
        part.caption.cells.push_back({cell.text});
        if (!cell.comment.empty()) comments.push_back(cell.comment);
      }
      if (role == Role::step && !own.note.empty()) comments.push_back(own.note);
    }
    row.last_line = program_.statements[rung.last].location.line;
    part.size = size_of(part.caption, words_, *row.location.source);
    part.left = bus_x(depth) + 14;
    part.right = part.left + part.size.width;
    canvas.draw_wires(
        {{bus_x(depth - 1), y, bus_x(depth), y, part.lit - 1}, {bus_x(depth), y, part.left, y, part.lit}});
    canvas.draw(part, " head");
    canvas.text += joined(comments, " ");
    for (const std::string& line :
         wrapped(joined(comments, "; "), std::max(right_rail_x - part.right - 20, 80), 1))
      canvas.write("comment first", part.right + 10, y + 4, line);
    row.kind = Row::Kind::bus;
    row.height = y + 16;
    row.statements = {rung.last};
  }

  void label(Canvas& canvas, Row& row, const Rung& rung, int y) const {
    canvas.text = program_.statements[rung.first].text();
    const std::string_view comment = program_.comment_of(canvas.text);
    const int x = bus_x(rung.buses.size());
    const int width = code_width(canvas.text) + 16;
    canvas.svg += fmt::format(R"(<path class="tag" d="M{} {}h{}l9 10-9 10H{}z"/>)", x, y - 10, width, x);
    canvas.write("name mnemonic", x + width / 2 + 2, y + 4, canvas.text);
    const std::string& note = program_.remarks_at(rung.first).note;
    for (const std::string& line : wrapped(comment.empty() ? note : comment, 600, 1))
      canvas.write("comment first", x + width + 18, y + 4, line);
    row.kind = Row::Kind::label;
    row.height = y + 14;
    row.statements = {rung.first};
  }

  void listing(Canvas& canvas, Row& row, const Rung& rung, int y) const {
    canvas.write("code aside", grid_x + 14, y + 4,
                 is_misshapen(rung) ? "These instructions make no rung that could be drawn."
                                    : "This rung nests too deeply or is too large to be drawn.");
    for (StatementIndex index = rung.first; index <= rung.last; ++index) {
      const Statement& statement = program_.statements[index];
      if (statement.is_generated) continue;
      canvas.write("code", grid_x + 14, 4 + (y += code_line), statement.text());
      canvas.text += statement.text() + ' ';
      row.last_line = statement.location.line;
      if (is_output(statement.form->role)) row.statements.push_back(index);
    }
    row.height = y + code_line;
  }

  const Program& program_;
  const SourceWords& words_;
  /// Null for a program with no errors.
  const Draft* draft_;
  /// Of all the rows so far, in bytes.
  std::size_t size_ = 0;
};

/// Puts each file's other lines between its rungs.
std::vector<Row> with_source(const Program& program, Painter& painter, std::vector<Row> rungs) {
  std::ranges::stable_sort(rungs, {}, [](const Row& row) { return row.location.line; });
  std::map<const Source*, std::vector<Row*>> by_source;
  for (Row& row : rungs) by_source[row.location.source.get()].push_back(&row);
  std::vector<Row> rows;
  for (const SourcePtr& source : program.sources) {
    if (source->line_count() == 0) continue;
    if (program.sources.size() > 1) rows.push_back(painter.title(source));
    LineNumber next = 1;
    std::optional<std::size_t> buses;
    const auto add_lines_before = [&](LineNumber end) {
      for (; next < end && painter.has_room(); ++next)
        rows.push_back(painter.source_line(source, next, buses));
    };
    for (Row* row : std::exchange(by_source[source.get()], {})) {
      add_lines_before(row->location.line);
      next = std::max(next, row->last_line + 1);
      buses = ends_routine(program.statements[row->rung->last].form->role)
                  ? std::nullopt
                  : std::optional(row->rung->buses.size());
      rows.push_back(std::move(*row));
    }
    buses.reset();
    add_lines_before(source->line_count() + 1);
  }
  return rows;
}

/// Those that no row shows the line of stand at the top.
std::vector<Row> with_errors(const Draft& draft, Painter& painter, std::vector<Row> plain) {
  auto waiting = draft.errors;
  std::vector<Row> rows;
  for (Row& row : plain) {
    const SourcePtr source = row.location.source;
    const auto buses = row.rung ? std::optional(row.rung->buses.size()) : std::nullopt;
    auto error = waiting.lower_bound({source.get(), row.location.line});
    const auto end = waiting.upper_bound({source.get(), std::max(row.last_line, row.location.line)});
    if (error != end) tint(row);
    rows.push_back(std::move(row));
    for (; error != end; error = waiting.erase(error)) {
      const Location place{source, error->first.second};
      for (const std::string& message : error->second)
        rows.push_back(painter.error(fmt::format("error {}: {}", place.in_words(), message), place, buses));
    }
  }
  std::vector<std::string> others = draft.other_errors;
  for (const auto& [line, messages] : waiting) others.insert(others.end(), messages.begin(), messages.end());
  std::vector<Row> top;
  for (const std::string& message : others)
    top.push_back(painter.error("error: " + message, {draft.program->sources.front(), 0}, std::nullopt));
  rows.insert(rows.begin(), std::make_move_iterator(top.begin()), std::make_move_iterator(top.end()));
  return rows;
}

}  // namespace

Diagram::Diagram(ProgramPtr program, const Draft* draft) : program_(std::move(program)), words_(*program_) {
  Painter painter(*program_, words_, draft);
  drawn_.resize(program_->statements.size());
  std::iota(drawn_.begin(), drawn_.end(), 0);
  // Each body of a unit has the same rungs, so the first is drawn, and the others count their rows from it.
  std::map<std::string_view, std::size_t> first_rows;
  const UnitBody* body = nullptr;
  std::size_t row = 0;
  for (Rung& rung : rungs_of(*program_)) {
    const UnitBody* const own = program_->body_at(rung.first);
    if (std::exchange(body, own) != own)
      row = own == nullptr ? rows_.size() : first_rows.try_emplace(own->unit, rows_.size()).first->second;
    if (row < rows_.size()) {
      add_twin(rows_[row++], std::move(rung));
    } else if (painter.has_room()) {
      rows_.push_back(painter.rung(std::move(rung)));
      ++row;
    }
  }
  if (!program_->is_plain_list) rows_ = with_source(*program_, painter, std::move(rows_));
  if (draft != nullptr) rows_ = with_errors(*draft, painter, std::move(rows_));
  is_whole_ = painter.has_room();
  if (!is_whole_)
    rows_.push_back(
        painter.heading("The program is too large to draw more of it.", program_->sources.front()));
  index_statements();
}

void Diagram::add_twin(Row& row, Rung twin) {
  const auto& statements = program_->statements;
  const auto is_drawn = [&](StatementIndex index) { return index <= row.rung->last; };
  // What the compiler has written between the lines may differ, where VAR_CONFIG places a variable.
  StatementIndex drawn = row.rung->first;
  for (StatementIndex own = twin.first; own <= twin.last; ++own) {
    if (statements[own].is_generated) continue;
    while (drawn < row.rung->last && statements[drawn].is_generated) ++drawn;
    drawn_[own] = drawn;
    const auto later = std::ranges::partition_point(row.statements, is_drawn);
    if (std::find(row.statements.begin(), later, drawn) != later) row.statements.push_back(own);
    drawn = std::min(drawn + 1, row.rung->last);
  }
  row.twins.push_back(std::move(twin));
}

const Rung* Diagram::rung_of(StatementIndex statement) const {
  const Row& row = rows_[row_of(statement)];
  const auto twin = std::ranges::lower_bound(row.twins, statement, {}, &Rung::last);
  if (twin != row.twins.end() && twin->first <= statement) return &*twin;
  return row.rung ? &*row.rung : nullptr;
}

void Diagram::index_statements() {
  constexpr std::size_t unknown = ~std::size_t{0};
  const auto& statements = program_->statements;
  rows_of_statements_.assign(statements.size(), unknown);
  std::map<std::pair<const Source*, LineNumber>, std::size_t> by_line;
  for (std::size_t number = 0; number < rows_.size(); ++number) {
    const Row& row = rows_[number];
    for (LineNumber line = row.location.line; line <= row.last_line; ++line)
      by_line.try_emplace({row.location.source.get(), line}, number);
    const auto take = [&](const Rung& rung) {
      for (StatementIndex index = rung.first; index <= rung.last; ++index)
        rows_of_statements_[index] = std::min(rows_of_statements_[index], number);
    };
    if (row.rung) take(*row.rung);
    std::ranges::for_each(row.twins, take);
  }
  std::size_t before = 0;
  for (StatementIndex index = 0; index < statements.size(); ++index) {
    const Statement& statement = statements[index];
    std::size_t& row = rows_of_statements_[index];
    const auto found = by_line.find({statement.location.source.get(), statement.location.line});
    // The body of a function may stand within the section that calls it.
    if (found != by_line.end() && (row == unknown || statement.is_generated)) row = found->second;
    before = row = row == unknown ? before : row;
    if (statement.starts_statement && row < rows_.size() && rows_[row].kind == Row::Kind::source)
      rows_[row].statements.push_back(index);
  }
}

std::optional<std::size_t> Diagram::row_at(const Location& place) const {
  if (!place.source) return std::nullopt;
  const Location wanted = place.original();
  std::optional<std::size_t> found;
  // The rows of a diagram's elements need not be in the order of its file.
  LineNumber nearest = 0;
  for (std::size_t number = 0; number < rows_.size(); ++number) {
    if (rows_[number].kind == Row::Kind::title) continue;
    const Location own = rows_[number].location.original();
    const LineNumber line = own.source->origin(own.line);
    if (own.source->name() != wanted.source->name() || line > wanted.source->origin(wanted.line) ||
        line < nearest)
      continue;
    found = number;
    nearest = line;
  }
  return found;
}

std::string Diagram::svg() const {
  if (!is_whole_)
    throw Problem("the program is too large to draw: that would take more than {} MB", most_drawn_megabytes);
  constexpr int margin = 12;
  constexpr std::size_t room_around_row = 48;
  int width = ladder_width;
  int height = 2 * margin;
  std::size_t size = 0;
  for (const Row& row : rows_) {
    width = std::max(width, row.width);
    height += row.height;
    size += row.svg.size() + room_around_row;
  }
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"still\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 "
      "{0} {1}\">\n<style>\n{2}</style>\n<rect class=\"paper\" width=\"{0}\" height=\"{1}\"/>\n",
      width, height, ladder_files().front().text);
  svg.reserve(svg.size() + size + room_around_row);
  for (int y = margin; const Row& row : rows_)
    svg.append(fmt::format("<g transform=\"translate(0 {})\">", std::exchange(y, y + row.height)))
        .append(row.svg)
        .append("</g>\n");
  svg += "</svg>\n";
  return svg;
}

std::string flow_of(const Row& row, const Sight& sight) {
  if (row.rung) return flow_of(*row.rung, sight);
  const auto has_reached = [&](StatementIndex index) { return sight.has_reached(index); };
  return {row.statements.empty() || std::ranges::any_of(row.statements, has_reached) ? '1' : '0',
          sight.is_running ? '1' : '0'};
}

}  // namespace hashigo::ladder
