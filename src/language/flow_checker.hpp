// Checks what spans rungs: master controls, step ladders, loops, pointers, subroutines and END.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "language/program.hpp"
#include "text/diagnostic.hpp"

namespace hashigo {

/// Also links each statement to its partner, and fills in the program's labels.
class FlowChecker {
 public:
  FlowChecker(Program& program, Diagnostics& diagnostics) : program_(program), diagnostics_(diagnostics) {}

  /// Where structure is loose: the RET or MCR that is missing before `next`, with a warning.
  std::optional<Statement> missing_before(const Statement& next);
  void check(StatementIndex index);
  /// For a label that stands after END, and so is no part of the program.
  void note_stray_label(const Statement& label);
  /// After the last statement.
  void check_pointers();

 private:
  void open_master_control(StatementIndex index);
  void close_master_control(StatementIndex index);
  void open_step(StatementIndex index);
  void close_steps(StatementIndex index);
  /// For a RET or an MCR that has nothing to close.
  void ignore(StatementIndex index, const Form& idle, std::string_view opener_name);
  void count_transfer(StatementIndex index);
  void open_loop(StatementIndex index);
  void open(StatementIndex index);
  void add_label(StatementIndex index);
  void add_routine(StatementIndex index);
  void check_interrupt_target(StatementIndex index);
  /// Why no label has the pointer, and what to do, which is `usual` if it has not been typed at all.
  std::string explain_absence(const Operand& pointer, std::string usual) const;
  void end_section(StatementIndex index);
  /// Closes the innermost open construct of that role, and returns the statement that opened it.
  std::optional<StatementIndex> close(StatementIndex index, Role opener, std::string_view opener_name);
  void close_at(StatementIndex index, std::size_t depth);
  int open_count(Role wanted) const;
  Role role(StatementIndex index) const { return program_.statements[index].form->role; }
  std::string describe(StatementIndex index) const;
  void error(StatementIndex index, std::string message);
  /// An error, unless structure is loose; then `outcome` says what happens instead.
  void object(StatementIndex index, const std::string& message, std::string_view outcome);
  bool is_loose() const { return program_.model->dialect.loose_structure; }

  Program& program_;
  Diagnostics& diagnostics_;
  /// Each MC and FOR that is open, and the latest STL of an open step ladder; outermost first.
  std::vector<StatementIndex> open_;
  /// The FEND, SRET or END that ends each section of the program.
  std::vector<StatementIndex> section_ends_;
  std::optional<StatementIndex> first_step_of_section_;
  std::optional<StatementIndex> routine_of_section_;
  /// The interrupt pointers that label anything, by their text; and the labels after END.
  std::set<std::string> routine_labels_;
  std::map<std::string, Location> stray_labels_;
  bool has_routine_ = false;
  bool main_has_ended_ = false;
  int steps_in_a_row_ = 0;
  int transfers_ = 0;
};

}  // namespace hashigo
