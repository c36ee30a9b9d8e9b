// A whole program as rows to look at: its rungs drawn, and the rest as source.
#pragma once

#include "ladder/flow.hpp"
#include "ladder/source_words.hpp"
#include "language/draft.hpp"

namespace hashigo::ladder {

struct Row {
  enum class Kind : std::uint8_t { rung, bus, label, source, title };

  Kind kind = Kind::rung;
  int width = 0;
  int height = 0;
  /// The content of an <svg> of that size.
  std::string svg{};
  /// All its words.
  std::string text{};
  /// Of the values that it shows.
  std::vector<std::string> names{};
  std::optional<Rung> rung{};
  /// The same rung in the other instances of its function block. It is drawn only once.
  std::vector<Rung> twins{};
  /// The function block whose source it is part of, if that has instances.
  std::string block{};
  /// The outputs of a rung, or what starts on a line of source; in a block, for every instance.
  std::vector<StatementIndex> statements{};
  /// Of its first line, and the number of its last.
  Location location{};
  LineNumber last_line = 0;
};

/// Of an enormous program it has only the start, and then a row that says so.
class Diagram {
 public:
  explicit Diagram(ProgramPtr program) : Diagram(std::move(program), nullptr) {}
  /// Each error has a row of its own, below the one that it is in.
  explicit Diagram(const Draft& draft) : Diagram(draft.program, &draft) {}

  const Program& program() const { return *program_; }
  const SourceWords& words() const { return words_; }
  const std::vector<Row>& rows() const { return rows_; }
  std::size_t row_of(StatementIndex statement) const { return rows_of_statements_.at(statement); }
  /// The one that a statement of a list lies in, or null.
  const Rung* rung_of(StatementIndex statement) const;
  /// The statement that the drawing shows for it, which may be that of another instance.
  StatementIndex drawn_for(StatementIndex statement) const { return drawn_.at(statement); }
  /// Nothing if no row shows that line of a file of that name.
  std::optional<std::size_t> row_at(const Location& place) const;

  /// A drawing that stands alone, of a PLC that does not run. Throws Problem if it would not be whole.
  std::string svg() const;

 private:
  Diagram(ProgramPtr program, const Draft* draft);

  void add_twin(Row& row, Rung twin);
  void index_statements();

  ProgramPtr program_;
  SourceWords words_;
  std::vector<Row> rows_;
  bool is_whole_ = true;
  std::vector<std::size_t> rows_of_statements_;
  std::vector<StatementIndex> drawn_;
};

/// A 0 or a 1 for each `data-k` of its SVG.
std::string flow_of(const Row& row, const Sight& sight);

}  // namespace hashigo::ladder
