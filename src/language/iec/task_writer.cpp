// Checks tasks against what the model allows, and writes the routine that each one runs.

#include <algorithm>

#include "language/iec/configuration.hpp"
#include "language/iec/expressions.hpp"
#include "text/spelling.hpp"

namespace hashigo::iec {
namespace {

using namespace std::chrono_literals;

std::string name_of(TaskKind kind) { return std::string(task_kind_names.at(static_cast<std::size_t>(kind))); }

class TaskWriter {
 public:
  TaskWriter(Compiler& compiler, const Syntax& syntax)
      : compiler_(compiler), model_(compiler.model), rules_(compiler.model.rules) {
    for (const Configuration& configuration : syntax.configurations) {
      scope_.source = configuration.source;
      for (const ProgramInstance& instance : configuration.instances)
        instances_[upper(instance.name.text)] = &instance;
    }
  }

  /// A task with no priority takes the highest that is free, and one with no name comes after all others.
  void sort(std::vector<TaskSetting>& tasks) {
    std::map<std::int64_t, std::string> taken;
    int count = 0;
    for (const TaskSetting& task : tasks) {
      checked(task.location, [&] {
        if (!task.name.empty() && ++count == rules_.tasks + 1)
          throw Problem("{} has at most {} tasks", model_.name, rules_.tasks);
        if (task.priority) claim_priority(*task.priority, task.name, taken);
      });
    }
    int free = rules_.priorities.first;
    for (TaskSetting& task : tasks) {
      if (task.name.empty()) task.priority = rules_.priorities.last + 1;
      if (task.priority) continue;
      while (free < rules_.priorities.last && taken.contains(free)) ++free;
      task.priority = taken.try_emplace(free, task.name).first->first;
    }
    std::ranges::stable_sort(tasks, {}, &TaskSetting::priority);
  }

  Emitter::Label write(const TaskSetting& setting) {
    Task task{.name = setting.name.empty() ? "of the programs that have none" : setting.name,
              .kind = setting.kind,
              .interval = setting.interval,
              .edge = setting.edge};
    const bool has_trigger = !setting.trigger || checked(setting.trigger->location,
                                                         [&] { find_trigger(setting.trigger->name, task); });
    if (has_trigger && !setting.name.empty()) checked(setting.location, [&] { check(setting, task); });
    compiler_.program.tasks.push_back(std::move(task));

    Emitter& emit = compiler_.emit;
    const Emitter::Label label = emit.new_label();
    emit.start_routine();
    emit.place(label);
    emit.location = setting.location;
    for (const Mention& program : setting.programs) checked(program.location, [&] { call(program.name); });
    emit.run(operations::flow(Role::interrupt_end));
    return label;
  }

 private:
  template <class Action>
  bool checked(const Location& place, Action action) {
    try {
      action();
      return true;
    } catch (const Problem& problem) {
      compiler_.diagnostics.error(place, problem.what());
      return false;
    }
  }

  bool has(TaskKind kind) const { return std::ranges::count(rules_.task_kinds, name_of(kind)) > 0; }

  void claim_priority(std::int64_t priority, const std::string& name,
                      std::map<std::int64_t, std::string>& taken) const {
    if (priority < rules_.priorities.first || priority > rules_.priorities.last)
      throw Problem("the priority of a task on {} runs from {}, the highest, to {}", model_.name,
                    rules_.priorities.first, rules_.priorities.last);
    const auto [other, is_free] = taken.try_emplace(priority, name);
    if (!is_free && rules_.has_unique_priorities)
      throw Problem("{} has priority {} too: on {} each task needs its own", other->second, priority,
                    model_.name);
  }

  void find_trigger(const std::string& name, Task& task) const {
    const ValueRef value = resolve_value(model_, &compiler_.variables, name);
    if (value.type != Type::bit) throw Problem("{} is no BOOL, so it cannot start a task", name);
    const unsigned bit = value.shape == ValueRef::Shape::bit_of_word ? value.bits : 0;
    task.trigger = value.offset + bit / 8;
    task.trigger_bit = bit % 8;

    const Extent image = model_.input_image.bytes;
    const Offset input = 8 * (task.trigger - image.offset) + task.trigger_bit;
    const auto count = static_cast<Offset>(InputTriggers::count_on(model_));
    const bool is_input = image.contains(task.trigger) && input < count;
    if (task.kind == TaskKind::event && is_input && !has(TaskKind::event)) task.kind = TaskKind::input;
    if (task.kind != TaskKind::input) return;
    if (!is_input) throw Problem("only the first {} inputs of {} can start a task", count, model_.name);
    task.input = static_cast<int>(input);
    task.trigger = nowhere;
  }

  void check(const TaskSetting& setting, Task& task) const {
    for (const TaskKind kind :
         {task.kind, task.kind == TaskKind::cyclic && setting.trigger ? TaskKind::event : task.kind}) {
      if (!has(kind))
        throw Problem("{} has no {} tasks, only {}", model_.name, name_of(kind),
                      listed(rules_.task_kinds, "and"));
    }
    if (task.kind == TaskKind::cyclic && (task.interval < 100us || task.interval > 24h))
      throw Problem("the interval of a task must be from 100us to 24h");
    if (!setting.watchdog) return;
    if (setting.sensitivity < 1) throw Problem("the sensitivity must be at least 1");
    if (*setting.watchdog < 100us || *setting.watchdog > Duration{20s} / setting.sensitivity)
      throw Problem("the watchdog must be at least 100us, and times its sensitivity at most 20s");
    const std::int64_t budget =
        *setting.watchdog * setting.sensitivity / 1us * model_.limits.instructions_per_ms / 1000;
    task.budget = static_cast<std::uint32_t>(std::min<std::int64_t>(budget, 1'000'000'000));
  }

  void call(const std::string& name) {
    Emitter& emit = compiler_.emit;
    if (const auto found = instances_.find(upper(name)); found != instances_.end()) {
      const ProgramInstance& instance = *found->second;
      emit.location = locate(scope_.source, instance.name.text);
      compiler_.attempt(scope_.source, instance.name,
                        [&] { Expressions(compiler_, scope_).call(instance.call); });
      return;
    }
    const Unit* unit = compiler_.symbols.unit(name);
    if (unit == nullptr || unit->kind != Unit::Kind::program)
      throw Problem("there is no program or program instance called {}", name);
    emit.location = locate(unit->source, unit->token.text);
    compiler_.routines.call({}, *unit, compiler_.symbols.variables_of(*unit));
  }

  Compiler& compiler_;
  const Model& model_;
  const IecRules& rules_;
  Scope scope_;
  std::map<std::string, const ProgramInstance*> instances_;
};

}  // namespace

std::vector<Emitter::Label> write_tasks(Compiler& compiler, const Syntax& syntax,
                                        std::vector<TaskSetting> tasks) {
  TaskWriter writer(compiler, syntax);
  writer.sort(tasks);
  std::vector<Emitter::Label> labels;
  labels.reserve(tasks.size());
  for (const TaskSetting& task : tasks) labels.push_back(writer.write(task));
  return labels;
}

}  // namespace hashigo::iec
