#include "language/flow_checker.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace hashigo {
namespace {

/// Past what any model allows, so it only keeps a broken program from taking long to check.
constexpr std::size_t most_open = 1000;

const char* closer_of(Role opener) {
  return opener == Role::master_control ? "MCR" : opener == Role::loop ? "NEXT" : "RET";
}

/// Whether an MCR is for that MC, or for one that lies around it.
bool resets(const Statement& reset, const Statement& opener) {
  return opener.form->role == Role::master_control && (reset.operands.empty() || opener.operands.empty() ||
                                                       opener.operands[0].value >= reset.operands[0].value);
}

}  // namespace

std::optional<Statement> FlowChecker::missing_before(const Statement& next) {
  static const Form step_end{.mnemonic = "RET", .role = Role::step_end, .steps = 0};
  static const Form master_reset{
      .mnemonic = "MCR", .role = Role::master_reset, .parameters = {{.kinds = kinds::level}}, .steps = 0};
  if (!is_loose() || open_.empty() || role(open_.back()) == Role::loop) return std::nullopt;
  const Statement& opener = program_.statements[open_.back()];
  const Role coming = next.form->role;
  const bool is_step = opener.form->role == Role::step;
  const auto is_reset = [&](StatementIndex one) { return resets(next, program_.statements[one]); };
  const bool is_cut_off =
      is_step ? coming == Role::master_reset && std::any_of(open_.begin(), open_.end(), is_reset)
              : (coming == Role::step || coming == Role::step_end) && open_count(Role::step) > 0;
  if (!is_cut_off && !ends_routine(coming)) return std::nullopt;

  diagnostics_.warning(opener.location,
                       fmt::format("this {} is still open at the {} {}, and here it ends there: close it "
                                   "with {}, which the hardware may insist on",
                                   opener.form->mnemonic, next.text(), next.location.in_words(),
                                   closer_of(opener.form->role)));
  Statement closer{.form = is_step ? &step_end : &master_reset, .location = next.location};
  if (!is_step && !opener.operands.empty()) closer.operands = {opener.operands.front()};
  return closer;
}

void FlowChecker::check(StatementIndex index) {
  Statement& statement = program_.statements[index];
  switch (statement.form->role) {
    case Role::master_control: open_master_control(index); break;
    case Role::master_reset: close_master_control(index); break;
    case Role::step: open_step(index); break;
    case Role::step_end: close_steps(index); break;
    case Role::loop: open_loop(index); break;
    case Role::loop_end:
      if (const auto loop = close(index, Role::loop, "FOR")) {
        statement.partner = *loop;
        statement.state = program_.statements[*loop].state;
      }
      break;
    case Role::label: add_label(index); break;
    case Role::subroutine_end:
    case Role::interrupt_end:
    case Role::main_end:
    case Role::end: end_section(index); break;
    default:
      if (statement.form->transfers) count_transfer(index);
  }
}

void FlowChecker::open_master_control(StatementIndex index) {
  const auto& operands = program_.statements[index].operands;
  const int depth = open_count(Role::master_control);
  if (open_count(Role::step) > 0) {
    object(
        index,
        "MC cannot stand inside a step ladder: put a contact in each rung, or end the ladder with RET first",
        "it lasts at most to the end of its step");
  } else if (program_.statements[index].form->has_free_levels) {
    if (depth == program_.model->limits.master_controls)
      error(index, fmt::format("master controls nest only {} deep: close one with MCR first", depth));
  } else if (!operands.empty() && operands.front().value != depth) {
    error(index,
          depth >= program_.model->limits.master_controls
              ? fmt::format("master controls nest only {} deep: close one with MCR first", depth)
              : fmt::format("this master control must be N{}: levels count up from N0 as they nest, and each "
                            "ends with its own MCR",
                            depth));
  }
  open(index);
}

void FlowChecker::close_master_control(StatementIndex index) {
  static const Form idle{
      .mnemonic = "MCR", .role = Role::nothing, .parameters = {{.kinds = kinds::level}}, .steps = 2};
  Statement& reset = program_.statements[index];
  if (reset.form->has_free_levels && !reset.operands.empty()) {
    const auto is_ended = [&](StatementIndex opener) { return resets(reset, program_.statements[opener]); };
    const bool ends_any = !open_.empty() && is_ended(open_.back());
    for (; !open_.empty() && is_ended(open_.back()); open_.pop_back()) reset.partner = open_.back();
    if (ends_any) return;
  }
  for (std::size_t depth = open_.size(); depth-- > 0;) {
    const Statement& opener = program_.statements[open_[depth]];
    if (opener.form->role != Role::master_control) continue;
    if (reset.operands.empty() || opener.operands.empty() ||
        opener.operands[0].value == reset.operands[0].value) {
      reset.partner = open_[depth];
      return close_at(index, depth);
    }
  }
  ignore(index, idle, "MC of its level");
}

void FlowChecker::close_steps(StatementIndex index) {
  static const Form idle{.mnemonic = "RET", .role = Role::nothing};
  if (open_count(Role::step) == 0) return ignore(index, idle, "STL");
  if (const auto step = close(index, Role::step, "STL")) program_.statements[*step].partner = index;
}

void FlowChecker::ignore(StatementIndex index, const Form& idle, std::string_view opener_name) {
  Statement& statement = program_.statements[index];
  object(index,
         fmt::format("{} has no {} before it: add one, or remove this line", statement.text(), opener_name),
         "it does nothing");
  if (is_loose()) statement.form = &idle;
}

void FlowChecker::open_step(StatementIndex index) {
  if (!first_step_of_section_) first_step_of_section_ = index;
  steps_in_a_row_ = program_.follows(index, Role::step) ? steps_in_a_row_ + 1 : 1;
  transfers_ = 0;
  if (steps_in_a_row_ == program_.model->limits.step_branches + 1) {
    error(index, fmt::format("at most {} parallel branches can join at once: join them in two stages",
                             program_.model->limits.step_branches));
  }
  if (open_count(Role::step) > 0) {
    if (const auto before = close(index, Role::step, "STL")) program_.statements[*before].partner = index;
  }
  open(index);
}

/// Transfers that follow each other share a condition: they open parallel branches, not selective ones.
void FlowChecker::count_transfer(StatementIndex index) {
  if (open_count(Role::step) == 0 || program_.before(index)->form->transfers) return;
  if (++transfers_ == program_.model->limits.selective_branches + 1) {
    error(index, fmt::format("a step can have at most {} selective branches: lead some through another step",
                             program_.model->limits.selective_branches));
  }
}

void FlowChecker::open_loop(StatementIndex index) {
  if (open_count(Role::loop) == program_.model->limits.loops) {
    error(index,
          fmt::format("loops nest only {} deep: close one with NEXT first", program_.model->limits.loops));
  }
  open(index);
}

void FlowChecker::open(StatementIndex index) {
  if (open_.size() == most_open)
    return error(index,
                 fmt::format("more than {} master controls and loops are open here: close some", most_open));
  open_.push_back(index);
}

void FlowChecker::add_label(StatementIndex index) {
  const auto& operands = program_.statements[index].operands;
  // A label that could not be read may well have been a routine's.
  has_routine_ = has_routine_ || operands.empty() || operands.front().kind == kinds::interrupt;
  if (operands.empty()) return;
  if (operands.front().kind == kinds::interrupt) return add_routine(index);
  if (operands.front().value == program_.model->dialect.end_pointer)
    return error(
        index, fmt::format("{} stands for END, so it cannot be a label: use another", operands.front().text));
  const auto [entry, is_new] = program_.labels.try_emplace(operands.front().value, index);
  if (!is_new)
    error(index, fmt::format("there is already a {}: give this one another number", describe(entry->second)));
}

void FlowChecker::add_routine(StatementIndex index) {
  const auto pointer =
      *InterruptPointer::from_number(*program_.model, program_.statements[index].operands.front().value);
  routine_labels_.insert(program_.statements[index].operands.front().text);
  if (!main_has_ended_)
    return error(index, "an interrupt routine cannot stand in the main program: put it after FEND");
  if (routine_of_section_)
    error(*routine_of_section_,
          fmt::format("this routine runs on to the {}: end it with IRET", describe(index)));
  routine_of_section_ = index;

  auto& routines = program_.interrupts;
  const auto place = std::find_if(routines.begin(), routines.end(),
                                  [&](const auto& one) { return one.pointer.slot() >= pointer.slot(); });
  if (place == routines.end() || place->pointer.slot() != pointer.slot()) {
    routines.insert(place, {pointer, index});
  } else if (place->pointer.on_rise == pointer.on_rise) {
    error(index, fmt::format("the {} already has this interrupt: use another", describe(place->label)));
  } else {
    diagnostics_.warning(
        program_.statements[place->label].location,
        fmt::format("this routine never runs: an input interrupts on one edge only, and the later {} wins",
                    describe(index)));
    *place = {pointer, index};
  }
}

void FlowChecker::end_section(StatementIndex index) {
  for (const StatementIndex opener : open_) {
    error(opener,
          fmt::format("this {} is still open at the {}: close it with {}",
                      program_.statements[opener].form->mnemonic, describe(index), closer_of(role(opener))));
  }
  open_.clear();
  const bool returns = role(index) == Role::subroutine_end || role(index) == Role::interrupt_end;
  if (returns && !main_has_ended_) {
    error(index,
          fmt::format(
              "{} stands in the main program: end the main program with FEND, and put routines after it",
              program_.statements[index].form->mnemonic));
  } else if (returns && first_step_of_section_) {
    object(*first_step_of_section_,
           "a step ladder cannot stand in a subroutine or an interrupt: move it to the main program",
           "it runs whenever its routine does");
  } else if (routine_of_section_ && role(index) != Role::interrupt_end) {
    error(*routine_of_section_,
          fmt::format("this routine runs on to the {}: end it with IRET", describe(index)));
  } else if (role(index) == Role::interrupt_end && !has_routine_) {
    error(index, "IRET has no interrupt pointer before it: start the routine with one, such as I001");
  }
  routine_of_section_.reset();
  main_has_ended_ = main_has_ended_ || role(index) == Role::main_end;
  first_step_of_section_.reset();
  section_ends_.push_back(index);
}

void FlowChecker::note_stray_label(const Statement& label) {
  if (!label.operands.empty()) stray_labels_.try_emplace(label.operands.front().text, label.location);
}

std::string FlowChecker::explain_absence(const Operand& pointer, std::string usual) const {
  const auto stray = stray_labels_.find(pointer.text);
  if (stray == stray_labels_.end()) return usual;
  return fmt::format(
      "the {} {} stands after END: end the main program with FEND, and move END to the last line",
      pointer.text, stray->second.in_words());
}

void FlowChecker::check_interrupt_target(StatementIndex index) {
  const Statement& statement = program_.statements[index];
  if (statement.form->role == Role::label || statement.operands.empty()) return;
  const Operand& pointer = statement.operands.back();
  if (pointer.kind == kinds::interrupt && !routine_labels_.contains(pointer.text))
    diagnostics_.warning(
        statement.location,
        explain_absence(pointer, fmt::format("there is no routine {}: add it after FEND", pointer.text)));
}

void FlowChecker::check_pointers() {
  for (StatementIndex index = 0; index < program_.statements.size(); ++index) {
    const Statement& statement = program_.statements[index];
    check_interrupt_target(index);
    const Role role_here = statement.form->role;
    if ((role_here != Role::jump && role_here != Role::call) || statement.operands.empty()) continue;
    const Operand& pointer = statement.operands.front();
    if (pointer.index) continue;
    const auto label = program_.labels.find(pointer.value);
    if (label == program_.labels.end()) {
      object(
          index,
          explain_absence(pointer, fmt::format("there is no {0} in the program: write {0} {1}", pointer.text,
                                               role_here == Role::call ? "before the subroutine, after FEND"
                                                                       : "before the rung to go to")),
          "going there is an operation error");
    } else if (role_here == Role::call && role(*std::lower_bound(section_ends_.begin(), section_ends_.end(),
                                                                 label->second)) != Role::subroutine_end) {
      diagnostics_.error(statement.location,
                         fmt::format("the {} starts no subroutine: put it after FEND, and end it with SRET",
                                     describe(label->second)));
    }
  }
}

std::optional<StatementIndex> FlowChecker::close(StatementIndex index, Role opener,
                                                 std::string_view opener_name) {
  for (std::size_t depth = open_.size(); depth-- > 0;) {
    const StatementIndex found = open_[depth];
    if (role(found) != opener) continue;
    close_at(index, depth);
    return found;
  }
  error(index,
        fmt::format("{} has no {} before it: add one, or remove this line", closer_of(opener), opener_name));
  return std::nullopt;
}

void FlowChecker::close_at(StatementIndex index, std::size_t depth) {
  if (depth + 1 < open_.size()) {
    error(index, fmt::format("the {} is still open here: close it with {} first", describe(open_.back()),
                             closer_of(role(open_.back()))));
  }
  open_.erase(open_.begin() + static_cast<std::ptrdiff_t>(depth));
}

int FlowChecker::open_count(Role wanted) const {
  return static_cast<int>(std::count_if(open_.begin(), open_.end(),
                                        [&](StatementIndex opener) { return role(opener) == wanted; }));
}

std::string FlowChecker::describe(StatementIndex index) const {
  const Statement& statement = program_.statements[index];
  return fmt::format("{} {}", statement.text(), statement.location.in_words());
}

void FlowChecker::error(StatementIndex index, std::string message) {
  diagnostics_.error(program_.statements[index].location, std::move(message));
}

void FlowChecker::object(StatementIndex index, const std::string& message, std::string_view outcome) {
  if (!is_loose()) return error(index, message);
  diagnostics_.warning(program_.statements[index].location, fmt::format("{}; here {}", message, outcome));
}

}  // namespace hashigo
