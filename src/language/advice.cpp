#include "language/advice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "instructions/modbus.hpp"

namespace hashigo {
namespace {

/// An input's claim by an interrupt routine or by an instruction.
std::vector<InputClaim> claims_of(const Program& program, const Statement& statement) {
  if (statement.form->claims != nullptr) return statement.form->claims(*program.model, statement.operands);
  for (const InterruptRoutine& routine : program.interrupts) {
    if (&program.statements[routine.label] == &statement &&
        routine.pointer.source == InterruptPointer::Source::input) {
      return {{routine.pointer.index, "the interrupt " + statement.text()}};
    }
  }
  return {};
}

std::set<Offset> written_places(const Program& program) {
  std::set<Offset> places;
  for (const Statement& statement : program.statements) {
    for (std::size_t i = 0; i < statement.operands.size(); ++i) {
      if (statement.form->parameters[i].access != Access::read) places.insert(statement.operands[i].argument);
    }
  }
  return places;
}

void warn_of_shared_inputs(const Program& program, Diagnostics& diagnostics) {
  const Model& model = *program.model;
  std::map<int, std::pair<std::string, const Statement*>> first_users;
  std::set<std::pair<int, std::string>> seen;
  std::optional<std::set<Offset>> written;
  const auto is_written = [&](Offset device) {
    if (device == nowhere) return false;
    if (!written) written = written_places(program);
    return written->contains(device);
  };
  for (const Statement& statement : program.statements) {
    for (const InputClaim& claim : claims_of(program, statement)) {
      if (claim.input == no_input || is_written(claim.chosen_by) ||
          !seen.emplace(claim.input, claim.user).second)
        continue;
      const auto [entry, is_first] = first_users.try_emplace(claim.input, claim.user, &statement);
      if (is_first) continue;
      const Location& other = entry->second.second->location;
      diagnostics.warning(statement.location,
                          fmt::format("{} is used by {} here and by {} {}: an input serves only one "
                                      "at a time, so use another",
                                      model.name_at(model.inputs.offset + static_cast<Offset>(claim.input)),
                                      claim.user, entry->second.first, other.in_words()));
    }
  }
}

/// Contacts on the inputs of a counter, and coils on the direction output of a move.
void warn_of_borrowed_terminals(const Program& program, Diagnostics& diagnostics) {
  std::map<Offset, const Statement*> owners;
  for (const Statement& statement : program.statements) {
    for (std::size_t i = 0; i < statement.operands.size(); ++i) {
      if (statement.form->parameters[i].may_be_unused)
        owners.emplace(statement.operands[i].argument, &statement);
      if (statement.operands[i].kind != kinds::fast_counter) continue;
      for (const InputClaim& claim : claims_of(program, statement))
        owners.emplace(program.model->inputs.offset + static_cast<Offset>(claim.input), &statement);
    }
  }
  for (const Statement& statement : program.statements) {
    const Form& form = *statement.form;
    if (form.logic == nullptr || statement.operands.empty()) continue;
    const Operand& bit = statement.operands.front();
    // SET and RST are left alone, since they can keep clear of a move.
    const bool interferes =
        form.role == Role::contact ? bit.kind == kinds::input : !form.logic(false, true, false);
    if (const auto owner = owners.find(bit.argument); interferes && owner != owners.end()) {
      diagnostics.warning(
          statement.location,
          fmt::format("{} belongs to {} at {} while that runs, and the manual allows it no other use",
                      bit.text, owner->second->form->mnemonic, owner->second->location.file_and_line()));
    }
  }
}

void warn_of_frame_buffers(const Program& program, Diagnostics& diagnostics) {
  const Roles& roles = program.model->roles;
  const auto is_master = [](const Statement& statement) { return is_modbus_instruction(*statement.form); };
  if (std::none_of(program.statements.begin(), program.statements.end(), is_master)) return;
  for (const Statement& statement : program.statements) {
    for (std::size_t i = 0; i < statement.operands.size(); ++i) {
      const Operand& operand = statement.operands[i];
      const auto lies_in = [&](Offset buffer) {
        return buffer != nowhere && Extent{buffer, 2 * frame_buffer_words}.contains(operand.argument);
      };
      if (operand.kind == kinds::data && statement.form->parameters[i].access != Access::read &&
          (lies_in(roles.sent_frame) || lies_in(roles.received_frame)))
        diagnostics.warning(
            statement.location,
            fmt::format("{} is overwritten by each Modbus frame: use another register", operand.text));
    }
  }
}

void warn_of_idle_counters(const Program& program, Diagnostics& diagnostics) {
  std::set<std::string> started;
  for (const Statement& statement : program.statements) {
    for (const InputClaim& claim : claims_of(program, statement)) started.insert(claim.user);
  }
  for (const Statement& statement : program.statements) {
    const bool drives_counter = statement.form->runs_unpowered && statement.operands.size() == 2 &&
                                statement.operands.front().kind == kinds::fast_counter;
    if (drives_counter && !started.contains(statement.operands.front().text)) {
      diagnostics.warning(statement.location,
                          "OUT does not start a high-speed counter: use DHSCS, DHSCR or DHSZ");
    }
  }
}

/// On a Mitsubishi FX, that is how a step ladder jumps back.
void warn_of_coils_on_steps(const Program& program, Diagnostics& diagnostics) {
  std::set<Offset> steps;
  for (const Statement& statement : program.statements) {
    if (statement.form->role == Role::step) steps.insert(statement.operands.front().argument);
  }
  bool in_ladder = false;
  for (const Statement& statement : program.statements) {
    const Form& form = *statement.form;
    in_ladder = form.role == Role::step || (in_ladder && form.role != Role::step_end);
    const bool turns_on = form.role == Role::coil && form.logic(true, false, false);
    if (in_ladder && turns_on && !form.transfers && steps.contains(statement.operands.front().argument)) {
      diagnostics.warning(
          statement.location,
          fmt::format("on {}, {} does not leave the step that it stands in: to transfer, use SET",
                      program.model->name, statement.text()));
    }
  }
}

void warn_of_dead_rungs(const Program& program, Diagnostics& diagnostics) {
  for (StatementIndex index = 0; index + 1 < program.statements.size(); ++index) {
    const Role role = program.statements[index].form->role;
    if (role == Role::end) return;
    if (!ends_routine(role)) continue;
    const Statement& next = program.after(index);
    if (next.form->role == Role::label || next.form->role == Role::end || next.form->role == Role::main_end)
      continue;
    diagnostics.warning(next.location,
                        fmt::format("this never runs: it follows {}, and no pointer leads to it",
                                    program.statements[index].text()));
  }
}

}  // namespace

void advise(const Program& program, Diagnostics& diagnostics) {
  warn_of_shared_inputs(program, diagnostics);
  warn_of_borrowed_terminals(program, diagnostics);
  warn_of_frame_buffers(program, diagnostics);
  warn_of_idle_counters(program, diagnostics);
  warn_of_coils_on_steps(program, diagnostics);
  warn_of_dead_rungs(program, diagnostics);
}

}  // namespace hashigo
