#include "language/iec/configuration.hpp"

#include <algorithm>

#include "devices/time_literal.hpp"
#include "language/iec/expressions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

void instantiate(Syntax& syntax, Unit& unit, const std::vector<const ProgramInstance*>& instances) {
  const SourcePtr& source = syntax.configurations.front().source;
  if (instances.size() == 1) {
    unit.name = instances.front()->name.text;
    for (Declaration& variable : unit.variables) {
      const bool lasts = variable.section != Section::temporary && variable.section != Section::in_out;
      if (instances.front()->is_retained && lasts && !variable.place) variable.is_retained = true;
    }
    return;
  }
  unit.kind = Unit::Kind::block;
  for (const ProgramInstance* instance : instances) {
    Declaration& made = syntax.globals.emplace_back();
    made.source = source;
    made.name = instance->name;
    made.type.token = instance->program;
    made.is_retained = instance->is_retained;
  }
}

void note_calls(const std::vector<Stmt>& code, std::set<std::string>& called) {
  for (const Stmt& stmt : code) {
    if (stmt.kind == Stmt::Kind::call && !stmt.parts.empty()) {
      const Expr& call = stmt.parts.front();
      const Expr& callee = call.kind == Expr::Kind::call ? call.operands.front() : call;
      if (callee.kind == Expr::Kind::name) called.insert(upper(callee.token.word()));
    }
    for (const Stmt::Arm& arm : stmt.arms) note_calls(arm.body, called);
  }
}

/// Reads what stands between the brackets of a TASK. Each method throws Problem or FileError.
class TaskReader {
 public:
  TaskReader(Compiler& compiler, const SourcePtr& source, TaskSetting& task)
      : compiler_(compiler), scope_{source}, task_(task) {}

  void read(const TaskDeclaration::Property& property) {
    const Token& name = property.name;
    if (!given_.insert(upper(name.text)).second) throw Problem("{} is given twice", upper(name.text));
    if (name.is("INTERVAL")) {
      task_.interval = time_of(property.value);
    } else if (name.is("PRIORITY")) {
      task_.priority = number_of(property.value);
    } else if (name.is("WATCHDOG")) {
      task_.watchdog = time_of(property.value);
    } else if (name.is("SENSITIVITY")) {
      task_.sensitivity = number_of(property.value);
    } else if (name.is("EDGE")) {
      const auto edge = std::ranges::find(trigger_edge_names, lower(property.text));
      if (edge == trigger_edge_names.end()) throw Problem("the EDGE is RISING, FALLING or BOTH");
      task_.edge = static_cast<TriggerEdge>(edge - trigger_edge_names.begin());
    } else if (name.is("MOTION")) {
      if (!property.value.token.is("TRUE")) throw Problem("write MOTION := TRUE, or leave it out");
      choose(TaskKind::motion);
    } else if (name.is("SINGLE") || name.is("STATUS") || name.is("INPUT")) {
      choose(name.is("SINGLE") ? TaskKind::event : name.is("STATUS") ? TaskKind::status : TaskKind::input);
      task_.trigger = {std::string(property.text), locate(scope_.source, property.value.token.text)};
    } else {
      throw Problem("a task has no {}: {}", name.text,
                    suggest(upper(name.text), {"INTERVAL", "PRIORITY", "SINGLE", "STATUS", "INPUT", "EDGE",
                                               "MOTION", "WATCHDOG", "SENSITIVITY"}));
    }
  }

  void finish() {
    if (given_.contains("EDGE") && task_.kind != TaskKind::input) throw Problem("EDGE goes only with INPUT");
    if (given_.contains("SENSITIVITY") && !task_.watchdog)
      throw Problem("SENSITIVITY goes only with WATCHDOG");
    if (task_.interval == Duration{}) return;
    if (task_.kind != TaskKind::freewheeling && task_.kind != TaskKind::event)
      throw Problem("INTERVAL does not go with STATUS, INPUT or MOTION");
    task_.kind = TaskKind::cyclic;
  }

 private:
  void choose(TaskKind kind) {
    if (std::exchange(task_.kind, kind) != TaskKind::freewheeling)
      throw Problem("a task takes only one of SINGLE, STATUS, INPUT and MOTION");
  }

  std::int64_t number_of(const Expr& value) {
    return Expressions(compiler_, scope_)
        .constant_between(value, 0, std::numeric_limits<std::int32_t>::max());
  }

  Duration time_of(const Expr& value) {
    const auto in_nanoseconds = [](std::uint64_t count) {
      return Duration{static_cast<std::int64_t>(std::min<std::uint64_t>(count, Duration::max().count()))};
    };
    // A TIME could not hold T#500US.
    const std::string text = upper(value.token.text);
    if (value.kind == Expr::Kind::literal && (text.starts_with("T#") || text.starts_with("TIME#"))) {
      if (const auto time = parse_time_literal("LTIME" + text.substr(text.find('#'))))
        return in_nanoseconds(time->count);
    }
    const Value time = Expressions(compiler_, scope_).evaluate(value);
    if (!time.is_constant || time.kind() != DataType::Kind::duration)
      throw Problem("this must be a constant time, such as T#20MS");
    const Memory& memory = compiler_.program.memory;
    if (size_of(time.storage) == sizeof(std::uint64_t))
      return in_nanoseconds(memory.get<std::uint64_t>(time.offset));
    return std::chrono::milliseconds{memory.get<std::uint32_t>(time.offset)};
  }

  Compiler& compiler_;
  Scope scope_;
  TaskSetting& task_;
  std::set<std::string> given_;
};

}  // namespace

void make_instances(Syntax& syntax, const Model& model, Diagnostics& diagnostics) {
  const std::size_t most = model.rules.tasks > 0 ? 1 : 0;
  for (; syntax.configurations.size() > most; syntax.configurations.pop_back()) {
    const Configuration& extra = syntax.configurations.back();
    diagnostics.error(
        locate(extra.source, extra.token.text),
        most > 0 ? "a PLC has one CONFIGURATION, and this is another: keep one"
                 : fmt::format("CONFIGURATION is not emulated on {}, which has no tasks", model.name));
  }
  if (syntax.configurations.empty()) return;

  Configuration& configuration = syntax.configurations.front();
  std::map<std::string, std::vector<const ProgramInstance*>> by_program;
  for (const Unit& unit : syntax.units) {
    if (unit.kind == Unit::Kind::program) by_program.try_emplace(upper(unit.name));
  }
  std::set<std::string> names;
  std::erase_if(configuration.instances, [&](const ProgramInstance& instance) {
    const bool is_known = by_program.contains(upper(instance.program.text));
    if (is_known && names.insert(upper(instance.name.text)).second) return false;
    const Token& wrong = is_known ? instance.name : instance.program;
    diagnostics.error(locate(configuration.source, wrong.text),
                      is_known
                          ? fmt::format("there are two instances called {}: choose another name", wrong.text)
                          : fmt::format("there is no PROGRAM called {}: give its file too", wrong.text));
    return true;
  });
  for (const ProgramInstance& instance : configuration.instances)
    by_program[upper(instance.program.text)].push_back(&instance);
  for (Unit& unit : syntax.units) {
    if (unit.kind != Unit::Kind::program) continue;
    if (const auto& instances = by_program[upper(unit.name)]; !instances.empty())
      instantiate(syntax, unit, instances);
  }
}

std::vector<const Unit*> uncalled_programs(const Syntax& syntax) {
  std::set<std::string> called;
  for (const Unit& unit : syntax.units) {
    std::set<std::string> own;
    note_calls(unit.code, own);
    for (const ListItem& item : unit.list) note_calls(item.code, own);
    own.erase(upper(unit.name));
    for (const Declaration& variable : unit.variables) own.erase(upper(variable.name.word()));
    called.merge(own);
  }
  std::vector<const Unit*> programs;
  for (const Unit& unit : syntax.units) {
    if (unit.kind == Unit::Kind::program && !called.contains(upper(unit.name))) programs.push_back(&unit);
  }
  return programs;
}

std::vector<TaskSetting> configured_tasks(Compiler& compiler, const Syntax& syntax) {
  if (syntax.configurations.empty()) return {};
  const Configuration& configuration = syntax.configurations.front();
  const SourcePtr& source = configuration.source;
  std::vector<TaskSetting> tasks;
  for (const TaskDeclaration& declared : configuration.tasks) {
    tasks.push_back({std::string(declared.name.text), locate(source, declared.name.text)});
    TaskReader reader(compiler, source, tasks.back());
    bool is_sound = true;
    for (const auto& property : declared.properties)
      is_sound = compiler.attempt(source, property.name, [&] { reader.read(property); }) && is_sound;
    if (is_sound) compiler.attempt(source, declared.name, [&] { reader.finish(); });
  }
  for (const ProgramInstance& instance : configuration.instances) {
    const Location place = locate(source, instance.name.text);
    if (!instance.task && tasks.size() == configuration.tasks.size()) tasks.push_back({"", place});
    tasks[instance.task.value_or(configuration.tasks.size())].programs.push_back(
        {std::string(instance.name.text), place});
  }
  return tasks;
}

}  // namespace hashigo::iec
