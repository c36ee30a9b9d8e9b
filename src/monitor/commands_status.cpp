// The status: the state of the plant, its problems, and where it has paused.

#include "monitor/commands.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

template <class T>
Reply or_null(const std::optional<T>& value) {
  return value ? Reply(*value) : Reply();
}

}  // namespace

Reply Commands::problems_of(std::size_t station, const PlcStatus& plc) {
  Reply problems = Reply::array();
  const auto add = [&](std::string_view kind, const Diagnostic& problem) -> Reply& {
    const Location place = problem.location.original();
    const bool has_line = place.line > 0;
    const Atlas& known = atlas(station, plc.program);
    // The ladder shows the program that runs on, not the one with the error.
    const auto row = kind == "reload" ? known.row_before_edit(problem.location) : known.diagram.row_at(place);
    return problems.emplace_back(Reply{{"kind", kind},
                                       {"message", problem.message},
                                       {"place", has_line ? place.file_and_line() : place.source->name()},
                                       {"source", printable(trim(place.source->line(place.line)))},
                                       {"row", or_null(row)},
                                       {"scan", nullptr}});
  };
  if (plc.fault) {
    Reply& fault = add("fault", *plc.fault);
    fault["row"] = atlas(station, plc.program).diagram.row_of(plc.faulty_statement);
    if (const auto* instance = atlas(station, plc.program).instances.of(plc.faulty_statement))
      fault["instance"] = instance->name;
    if (plc.faulty_scan != 0) fault["scan"] = plc.faulty_scan;
  }
  for (const Diagnostic& error : plc.reload_errors) add("reload", error);
  for (const Diagnostic& warning : plc.warnings) add("warning", warning);
  return problems;
}

Reply Commands::step_report(const Status::Step& step, const PlcStatus& plc) {
  const Atlas& known = atlas(step.station, plc.program);
  Reply report{{"plc", plcs_[step.station].name},
               {"statement", known.diagram.drawn_for(step.next)},
               {"row", known.diagram.row_of(step.next)}};
  if (plc.program->body_at(step.next) == nullptr) return report;
  const Moment within = moment(step.station);
  if (within.revision != plc.revision) return report;
  if (const auto* instance = known.instances.running_at(step.next, within.station.plc.state().memory))
    report["instance"] = instance->name;
  return report;
}

Reply Commands::instances_that_hit(const Breakpoint& breakpoint, const PlcStatus& plc) {
  const Atlas& known = atlas(breakpoint.station, plc.program);
  Reply names = Reply::array();
  const auto add = [&](const Instances::Entry* instance) {
    if (instance != nullptr && std::ranges::count(names, Reply(instance->name)) == 0)
      names.push_back(instance->name);
  };
  for (const StatementIndex index : breakpoint.fired) {
    add(known.instances.of(index));
    const UnitBody* body = plc.program->body_at(index);
    if (body == nullptr || !body->is_shared()) continue;
    const Moment now = moment(breakpoint.station);
    if (now.revision != plc.revision) break;
    for (const Offset place : trace_of(breakpoint.station, now)->instances_that_ran(index))
      add(known.instances.of(index, place));
  }
  return names;
}

Reply Commands::status_now() {
  Status now;
  director_.ask([&] { now = director_.status(); });
  const auto row_of = [&](std::size_t station, StatementIndex index) {
    return atlas(station, now.plcs[station].program).diagram.row_of(index);
  };
  Reply status{{"api", 1},
               {"run", run_},
               {"time", in_ms(now.time)},
               {"scan", now.scan},
               {"speed", now.speed},
               {"reached_speed", or_null(now.reached_speed)},
               {"paused", now.is_paused},
               {"recording", now.is_recording},
               {"read_only", !is_allowed(Entry::Effect::on_plant, 0)},
               {"history", nullptr},
               {"step", nullptr},
               {"hit", or_null(now.hit)}};
  for (const char* list : {"breakpoints", "hit_instances", "snapshots", "plcs"})
    status[list] = Reply::array();
  if (now.history)
    status["history"] = {
        {"first", now.history->first}, {"last", now.scan}, {"first_time", in_ms(now.history->second)}};
  if (now.step) status["step"] = step_report(*now.step, now.plcs[now.step->station]);
  for (const Breakpoint& one : now.breakpoints) {
    if (one.id == now.hit) status["hit_instances"] = instances_that_hit(one, now.plcs[one.station]);
    const bool is_on_row = !one.statements.empty();
    status["breakpoints"].push_back(
        {{"id", one.id},
         {"plc", plcs_[one.station].name},
         {"row", is_on_row ? Reply(row_of(one.station, one.statements.front())) : Reply()},
         {"condition", is_on_row ? Reply() : Reply(one.condition)}});
  }
  for (const auto& [id, one] : snapshots_)
    status["snapshots"].push_back(
        {{"id", id}, {"plc", plcs_[one.station].name}, {"name", one.name}, {"time", in_ms(one.moment.time)}});
  for (std::size_t station = 0; station < now.plcs.size(); ++station) {
    const PlcStatus& plc = now.plcs[station];
    Reply& shown = status["plcs"].emplace_back(Reply{{"name", plc.name},
                                                     {"model", plc.program->model->name},
                                                     {"title", plc.program->model->title},
                                                     {"scan_time", in_ms(plc.scan_time)},
                                                     {"mode", name_of(plc.mode)},
                                                     {"read_only", plcs_[station].is_read_only},
                                                     {"revision", plc.revision},
                                                     {"problems", problems_of(station, plc)}});
    shown["forces"] = Reply::object();
    for (const auto& [target, value] : plc.forces) shown["forces"][target.name] = value_report(target, value);
    for (const SourcePtr& source : plc.program->sources) shown["files"].push_back(source->name());
  }
  return status;
}

Reply Commands::status(Call& /*call*/) { return status_now(); }

}  // namespace hashigo::monitor
