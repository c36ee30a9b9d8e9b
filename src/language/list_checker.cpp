#include "language/list_checker.hpp"

#include <fmt/core.h>

namespace hashigo {
namespace {

int steps_of(const Dialect& dialect, const Statement& statement) {
  constexpr int steps_of_indirect_bit = 3;
  int steps = statement.form->steps;
  if (statement.form->logic == nullptr || statement.operands.empty()) return steps;
  const Operand& bit = statement.operands.front();
  for (const auto& [bits, least] : dialect.least_steps)
    steps = bits.contains(bit.argument) ? std::max(steps, least) : steps;
  return bit.is_indirect() ? steps_of_indirect_bit : steps;
}

}  // namespace

void ListChecker::check(const SourcePtr& source, const ListLine& line, const OperandHook& hook) {
  if (!line.label.empty()) add(builder_.label(source, line));
  if (line.mnemonic.empty()) return;
  if (auto statement = builder_.instruction(source, line, hook)) return add(std::move(*statement));
  lose_track();
}

void ListChecker::finish(const Location& last, bool needs_end) {
  if (!has_ended_ && needs_end)
    diagnostics_.warning(last, "the program has no END, which the hardware needs: add it as the last line");
  if (!has_ended_) add(StatementBuilder::end(last));
  const auto end_pointer = program_.model->dialect.end_pointer;
  if (end_pointer)
    program_.labels.try_emplace(*end_pointer, static_cast<StatementIndex>(program_.statements.size() - 1));
  flow_.check_pointers();
}

void ListChecker::add(Statement statement) {
  if (has_ended_) {
    if (statement.form->role == Role::label) flow_.note_stray_label(statement);
    // The unused part of a PLC's memory reads back as NOP.
    if (statement.form->role == Role::nothing || has_strays_) return;
    has_strays_ = true;
    if (program_.model->dialect.loose_structure)
      return diagnostics_.warning(statement.location,
                                  "this and all that follows stand after END, so they are left out: FEND "
                                  "ends the main program before subroutines");
    return diagnostics_.error(statement.location,
                              "this stands after END, so it would never run: a program has one END, "
                              "as its last line; FEND ends the main program before subroutines");
  }
  while (auto closer = flow_.missing_before(statement)) append(std::move(*closer));
  append(std::move(statement));
}

void ListChecker::append(Statement statement) {
  has_ended_ = statement.form->role == Role::end;
  count_steps(statement);
  ++count_;
  program_.statements.push_back(std::move(statement));
  const auto index = static_cast<StatementIndex>(program_.statements.size() - 1);
  rungs_.check(index);
  flow_.check(index);
}

void ListChecker::count_steps(Statement& statement) {
  const auto limit = program_.model->limits.steps;
  const bool fitted = limit && program_.steps <= *limit;
  statement.step = program_.steps;
  program_.steps += steps_of(program_.model->dialect, statement);
  if (fitted && program_.steps > *limit) {
    diagnostics_.error(statement.location,
                       fmt::format("the program is too long from here on: {} holds {} steps; shorten it, or "
                                   "choose a larger model",
                                   program_.model->name, *limit));
  }
}

}  // namespace hashigo
