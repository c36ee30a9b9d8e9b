#include "language/iec/compiler.hpp"

#include <algorithm>

#include "language/iec/configuration.hpp"
#include "language/iec/parser.hpp"
#include "language/list_checker.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

constexpr int most_copies = 32;
constexpr std::size_t most_statements_copied = 100'000;

bool has_prefix(const Unit& unit, std::string_view prefix) { return upper(unit.name).starts_with(prefix); }

/// MAIN; or else every program that is no subroutine or interrupt.
std::vector<const Unit*> main_programs(const Syntax& syntax) {
  std::vector<const Unit*> programs;
  for (const Unit& unit : syntax.units) {
    if (unit.kind != Unit::Kind::program) continue;
    if (upper(unit.name) == "MAIN") return {&unit};
    if (!has_prefix(unit, "SBR_") && !has_prefix(unit, "INT_")) programs.push_back(&unit);
  }
  return programs;
}

void write_main(Compiler& compiler, const std::vector<const Unit*>& programs) {
  for (const Unit* unit : programs) {
    compiler.emit.location = locate(unit->source, unit->token.text);
    const Value variables = compiler.symbols.variables_of(*unit);
    if (programs.size() == 1) {
      compiler.routines.routine(*unit, variables, Role::end);
      return;
    }
    compiler.routines.call({}, *unit, variables);
  }
  compiler.emit.run(operations::flow(Role::end));
}

std::vector<Emitter::Label> add_interrupts(Compiler& compiler, const ProgramSettings& settings) {
  std::vector<Emitter::Label> labels;
  for (const InterruptSetting& setting : settings.interrupts) {
    const Unit* unit = compiler.symbols.unit(setting.program);
    if (unit == nullptr || unit->kind != Unit::Kind::program || !has_prefix(*unit, "INT_")) {
      compiler.diagnostics.error(
          setting.location,
          fmt::format("there is no interrupt program called {}: write PROGRAM INT_001 or the like",
                      setting.program));
      continue;
    }
    labels.push_back(
        compiler.routines.routine(*unit, compiler.symbols.variables_of(*unit), Role::interrupt_end));
    compiler.program.interrupts.push_back({setting.pointer});
  }
  return labels;
}

std::string_view how_to_run(const Compiler& compiler, const Unit& unit) {
  if (!compiler.program.tasks.empty()) return "give it to a task, or call it from a program that has one";
  if (compiler.model.rules.tasks > 0) return "the units that call it never run";
  return has_prefix(unit, "INT_") ? R"(give it an event under "interrupts" in a project)"
                                  : "call it from MAIN";
}

/// A unit that nothing uses is checked all the same.
void write_unused(Compiler& compiler, const Syntax& syntax) {
  std::vector<const Unit*> unused;
  for (const Unit& unit : syntax.units) {
    if (!compiler.routines.is_used(unit) && compiler.symbols.unit(unit.name) == &unit)
      unused.push_back(&unit);
  }
  for (const Unit* unit : unused) {
    const Location place = locate(unit->source, unit->token.text);
    if (unit->kind == Unit::Kind::program && !compiler.diagnostics.has_errors()) {
      compiler.diagnostics.warning(place,
                                   fmt::format("{} never runs: {}", unit->name, how_to_run(compiler, *unit)));
    }
    if (compiler.routines.is_used(*unit)) continue;
    compiler.attempt(unit->source, unit->token, [&] {
      compiler.routines.routine(*unit, compiler.symbols.variables_of(*unit), Role::subroutine_end);
    });
    compiler.routines.write_all();
  }
}

/// Makes units of what stands outside any, and of the instances. Gives those that run if there is no task.
std::vector<const Unit*> find_programs(Compiler& compiler, Syntax& syntax, const ProgramSettings& settings) {
  Diagnostics& diagnostics = compiler.diagnostics;
  Unit& loose = syntax.loose;
  const bool is_plain = syntax.types.empty() && syntax.globals.empty() && syntax.units.empty() &&
                        loose.variables.empty() && syntax.configurations.empty() && settings.tasks.empty();
  compiler.program.is_plain_list =
      is_plain && loose.code.empty() &&
      std::ranges::all_of(loose.list, [](const ListItem& item) { return item.code.empty(); });
  if (!loose.code.empty() && !loose.list.empty())
    diagnostics.error(
        {loose.list.front().source, loose.list.front().line.number},
        "the main program has begun as ST in another file: put this inside PROGRAM NAME and END_PROGRAM");
  if (loose.source) syntax.units.push_back(std::move(loose));
  make_instances(syntax, compiler.model, diagnostics);
  std::vector<const Unit*> programs =
      compiler.model.rules.tasks > 0 ? uncalled_programs(syntax) : main_programs(syntax);
  const bool has_instances =
      !syntax.configurations.empty() && !syntax.configurations.front().instances.empty();
  if (programs.empty() && !has_instances && settings.tasks.empty() && !diagnostics.has_errors())
    diagnostics.error(
        compiler.emit.location,
        is_plain ? no_instruction : "there is no main program: add PROGRAM MAIN, or give its file too");
  return programs;
}

void write_program(Compiler& compiler, const Syntax& syntax, const ProgramSettings& settings,
                   const std::vector<const Unit*>& programs) {
  const std::vector<TaskSetting> wanted =
      settings.tasks.empty() ? configured_tasks(compiler, syntax) : settings.tasks;
  write_main(compiler, wanted.empty() ? programs : std::vector<const Unit*>{});
  const std::vector<Emitter::Label> tasks = write_tasks(compiler, syntax, wanted);
  const std::vector<Emitter::Label> interrupts = add_interrupts(compiler, settings);
  compiler.routines.write_all();
  write_unused(compiler, syntax);
  compiler.routines.check_calls();
  if (compiler.diagnostics.has_errors()) return;

  Program& program = compiler.program;
  if (program.statements.back().form->role != Role::end || program.statements.back().is_generated) {
    program.statements.push_back(StatementBuilder::end(program.statements.back().location));
    program.is_plain_list = false;
  }
  compiler.emit.link();
  for (std::size_t i = 0; i < interrupts.size(); ++i)
    program.interrupts[i].label = compiler.emit.statement_at(interrupts[i]);
  for (std::size_t i = 0; i < tasks.size(); ++i)
    program.tasks[i].label = compiler.emit.statement_at(tasks[i]);
  std::stable_sort(program.interrupts.begin(), program.interrupts.end(),
                   [](const auto& a, const auto& b) { return a.pointer.slot() < b.pointer.slot(); });
}

}  // namespace

std::string timer_advice(const Model& model, std::string_view word) {
  return fmt::format(
      "{} does not exist on {}, where a timer is a block: write TON Delay(PT := T#1S), and read Delay.Q or "
      "Delay.ET",
      upper(word), model.name);
}

std::string counter_advice(const Model& model, std::string_view word) {
  return fmt::format(
      "{} does not exist on {}, where a counter is a block: write CTU Count(PV := 10), and read Count.Q or "
      "Count.CV",
      upper(word), model.name);
}

bool Routines::has_list(const DataType& type) {
  const DataType& inner = type.innermost();
  if (const auto known = has_list_.find(&inner); known != has_list_.end()) return known->second;
  const Unit* unit = compiler_.symbols.unit_of(inner);
  const bool has_one =
      (unit != nullptr && !unit->list.empty()) || std::ranges::any_of(inner.members, [&](const Member& one) {
        return one.section != Section::in_out && has_list(*one.type);
      });
  return has_list_[&inner] = has_one;
}

Emitter::Label Routines::routine(const Unit& unit, const Value& variables, Role ending) {
  const auto [entry, is_new] = labels_.try_emplace({&unit, variables.base, variables.offset, ending});
  if (!is_new) return entry->second;
  ++copies_[&unit];
  entry->second = compiler_.emit.new_label();
  unwritten_.push_back({{unit.source, &unit, variables}, entry->second, ending});
  return entry->second;
}

void Routines::call(const Scope& caller, const Unit& unit, const Value& variables) {
  Emitter& emit = compiler_.emit;
  calls_[caller.unit].try_emplace(&unit, emit.location);
  // A list keeps edges and steps of its own for each instance, so it cannot be shared.
  if (variables.base != 0 && !unit.list.empty())
    throw Problem(
        "{} is written as a list, so each instance must be called by a fixed name, not through an index, a "
        "pointer or an in-out",
        unit.name);
  const bool has_copy = labels_.contains({&unit, 0, variables.offset, Role::subroutine_end});
  const bool may_copy = unit.kind != Unit::Kind::block ||
                        (copies_[&unit] < most_copies && emit.size() < most_statements_copied) ||
                        has_list(*variables.type) || compiler_.symbols.is_configured(*variables.type);
  if (variables.base == 0 && (has_copy || may_copy))
    return emit.flow(Role::invoke, routine(unit, variables, Role::subroutine_end));

  const auto [entry, is_new] = bases_.try_emplace(&unit);
  if (is_new) entry->second = emit.permanent(sizeof(Offset));
  const DataType& number = type_stored_as(Type::u32);
  compiler_.values.assign(Value::at(number, entry->second), compiler_.values.address_of(variables, number));
  emit.flow(Role::invoke, routine(unit, {variables.type, 0, Type::u8, entry->second}, Role::subroutine_end));
}

void Routines::write_all() {
  Emitter& emit = compiler_.emit;
  for (; !unwritten_.empty() && !compiler_.diagnostics.is_full(); unwritten_.pop_front()) {
    const Routine next = unwritten_.front();
    const Unit& unit = *next.scope.unit;
    emit.location = locate(unit.source, unit.token.text);
    emit.start_routine();
    emit.place(next.label);
    const auto first = static_cast<StatementIndex>(emit.size());
    compiler_.symbols.write_prologue(next.scope);
    (unit.list.empty() ? write_code : write_list)(compiler_, next.scope, next.ending);
    compiler_.program.bodies.push_back({std::string(unit.name), first,
                                        static_cast<StatementIndex>(emit.size()), next.scope.variables.offset,
                                        next.scope.variables.base});
  }
}

int Routines::depth_of(const Unit* unit, int reached, std::map<const Unit*, int>& depths) {
  constexpr int in_progress = -1;
  if (const auto known = depths.find(unit); known != depths.end()) return known->second;
  depths[unit] = in_progress;
  const int limit = compiler_.model.limits.calls;
  int deepest = 0;
  for (const auto& [callee, place] : calls_[unit]) {
    const int depth = reached > limit ? limit : depth_of(callee, reached + 1, depths);
    if (depth == in_progress) {
      compiler_.emit.report(
          {Severity::error, place,
           fmt::format("this call leads back to {}, and no unit may call itself: use a loop", callee->name)});
    } else if (depth == limit) {
      compiler_.emit.report(
          {Severity::error, place, fmt::format("calls nest more than {} deep here", limit)});
    } else {
      deepest = std::max(deepest, depth + 1);
    }
  }
  return depths[unit] = deepest;
}

void Routines::check_calls() {
  std::map<const Unit*, int> depths;
  std::vector<const Unit*> callers;
  for (const auto& [caller, callees] : calls_) callers.push_back(caller);
  for (const Unit* caller : callers) depth_of(caller, 0, depths);
}

void compile(const std::vector<SourcePtr>& sources, const ProgramSettings& settings, Program& program,
             Diagnostics& diagnostics) {
  const auto variables = std::make_shared<Variables>();
  program.variables = variables;
  program.clears_at_start = settings.clears_at_start;
  Syntax syntax;
  Compiler compiler(program, *variables, diagnostics);
  compiler.emit.location = {sources.back()};
  try {
    for (const SourcePtr& source : sources)
      read_file(source, !source->is_structured_text(), syntax, diagnostics);
    const std::vector<const Unit*> programs = find_programs(compiler, syntax, settings);
    compiler.symbols.declare(syntax, settings);
    write_program(compiler, syntax, settings, programs);
  } catch (const TooLarge& too_large) {
    diagnostics.error(too_large.location.source ? too_large.location : compiler.emit.location,
                      "the program is too large: it comes to " + too_large.excess);
  }
}

}  // namespace hashigo::iec
