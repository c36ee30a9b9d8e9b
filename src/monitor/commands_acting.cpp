// The commands that change something, and the list of all.

#include "monitor/commands.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::size_t most_snapshots = 16;

}  // namespace

/// If one name or value is wrong, none is taken.
template <class Kind>
Reply Commands::assign(Call& call) {
  const auto values = call.arguments.pairs("values", most_names);
  Reply held = Reply::object();
  director_.ask([&] {
    std::vector<Stimulus> stimuli;
    Forces trial = director_.plant().stations()[call.station].plc.state().board.forces;
    for (const auto& [name, text] : values) {
      // With no prefix, so that it cannot reach a PLC that is read-only.
      PlantValue target = director_.plant().stations()[call.station].resolve(name);
      target.station = call.station;
      target.require_writable();
      if constexpr (std::is_same_v<Kind, stimulus::Force>) {
        require_forceable(target);
        trial.add({target, target.parse(text)});
      } else {
        held.update(forces_report(director_.plant().stations()[call.station], {name}));
      }
      target.name = director_.plant().full_name(call.station, target.name);
      stimuli.emplace_back(Kind{{target, target.parse(text)}});
    }
    call.ticket = director_.apply(call.station, stimuli);
  });
  return held.empty() ? Reply::object() : Reply{{"forced", std::move(held)}};
}

Reply Commands::push(Call& call) {
  const bool is_down = call.arguments.flag("on");
  director_.ask([&] {
    PlantValue input = director_.plant().stations()[call.station].resolve(call.arguments.text("name"));
    input.station = call.station;
    input.name = director_.plant().full_name(call.station, input.name);
    is_down ? director_.push(call.client, input) : director_.let_go(call.client, &input);
    call.ticket = director_.apply(call.station, {});
  });
  return Reply::object();
}

/// The power does not move the RUN switch.
Reply Commands::power_cycle(Call& call) {
  director_.ask([&] {
    std::vector<Stimulus> stimuli{stimulus::Operation{call.station, &Plc::power_cycle}};
    if (director_.plant().plc(call.station).state().mode == Mode::stop)
      stimuli.emplace_back(stimulus::Operation{call.station, &Plc::stop});
    call.ticket = director_.apply(call.station, stimuli);
  });
  return Reply::object();
}

Reply Commands::release(Call& call) {
  const auto names = call.arguments.list("names", most_names);
  director_.ask([&] {
    const Station& station = director_.plant().stations()[call.station];
    std::vector<Stimulus> stimuli;
    for (const std::string& name : names)
      stimuli.emplace_back(stimulus::Release{call.station, station.resolve(name).name});
    for (const Force& force : names.empty() ? station.plc.forces() : std::vector<Force>{})
      stimuli.emplace_back(stimulus::Release{call.station, force.target.name});
    call.ticket = director_.apply(call.station, stimuli);
  });
  return Reply::object();
}

template <void (Plc::*action)()>
Reply Commands::operate(Call& call) {
  director_.ask([&] {
    call.ticket = director_.apply(call.station, {stimulus::Operation{call.station, action}});
  });
  return Reply::object();
}

template <bool is_paused>
Reply Commands::pause(Call& /*call*/) {
  director_.ask([&] { director_.set_paused(is_paused); });
  return Reply::object();
}

template <void (Director::*advance)(std::size_t)>
Reply Commands::go_on(Call& call) {
  director_.ask([&] { (director_.*advance)(call.station); });
  return Reply::object();
}

Reply Commands::speed(Call& call) {
  const double wanted = parse_speed(call.arguments.text("speed"));
  director_.ask([&] { director_.set_speed(wanted); });
  return Reply::object();
}

Reply Commands::add_breakpoint(Call& call) {
  Breakpoint breakpoint{call.station};
  const Moment now = moment(call.station, {}, call.arguments.has("row"));
  if (call.arguments.has("row")) {
    const auto& rows = atlas(call.station, now).diagram.rows();
    const ladder::Row& row =
        rows[static_cast<std::size_t>(call.arguments.integer("row", 0, std::ssize(rows) - 1))];
    if (row.statements.empty()) throw Problem("nothing runs on that line: choose a rung or a statement");
    breakpoint.statements = row.statements;
    for (const StatementIndex index : row.statements) {
      if (!now.probes.empty()) breakpoint.held.push_back(sight_of(now).was_on(index));
    }
    breakpoint.needs_no_edge =
        row.kind != ladder::Row::Kind::bus &&
        (!row.rung || row.rung->nodes.empty() ||
         stands_on_bus(now.station.plc.program().statements[row.rung->first].form->role));
  } else {
    breakpoint.condition = call.arguments.text("condition");
  }
  int id = 0;
  director_.ask([&] {
    if (director_.revision(call.station) != now.revision)
      throw Problem("the program has just changed: try again");
    id = director_.add_breakpoint(breakpoint);
  });
  return {{"id", id}};
}

Reply Commands::remove_breakpoint(Call& call) {
  const auto id = static_cast<int>(call.arguments.integer("breakpoint", 0, std::numeric_limits<int>::max()));
  director_.ask([&] { director_.remove_breakpoint(id); });
  return Reply::object();
}

Reply Commands::snapshot(Call& call) {
  if (snapshots_.size() == most_snapshots)
    throw Problem("there can be at most {} snapshots: forget one", most_snapshots);
  Snapshot made{call.station, call.arguments.has("name") ? call.arguments.text("name") : "",
                moment(call.station, scan_of(call))};
  snapshots_.emplace(++last_snapshot_, std::move(made));
  return {{"id", last_snapshot_}};
}

Reply Commands::forget(Call& call) {
  const Snapshot* unwanted = &snapshot_at(call, "snapshot");
  std::erase_if(snapshots_, [&](const auto& entry) { return &entry.second == unwanted; });
  return Reply::object();
}

Reply Commands::record(Call& call) {
  if (call.arguments.flag("on")) {
    director_.ask([&] { director_.start_recording(); });
    return Reply::object();
  }
  std::string scenario;
  director_.ask([&] { scenario = director_.stop_recording(); });
  return {{"scenario", std::move(scenario)}};
}

const std::vector<Commands::Entry>& Commands::all() {
  using enum Entry::Effect;
  static const std::vector<Entry> entries{
      {"status", {}, none, &Commands::status},
      {"read", {"names", "scan"}, none, &Commands::read},
      {"describe", {"names"}, none, &Commands::describe},
      {"program", {}, none, &Commands::program},
      {"view", {"rows", "names", "scan", "instances"}, none, &Commands::view},
      {"why", {"statement", "instance", "name", "scan"}, none, &Commands::why},
      {"xref", {"name"}, none, &Commands::xref},
      {"chart", {"names"}, none, &Commands::chart},
      {"traffic", {"after"}, none, &Commands::traffic},
      {"compare", {"a", "b"}, none, &Commands::compare},
      {"contents", {"snapshot"}, none, &Commands::contents},
      {"snapshot", {"name", "scan"}, on_monitor, &Commands::snapshot},
      {"forget", {"snapshot"}, on_monitor, &Commands::forget},
      {"write", {"values"}, on_plc, &Commands::assign<stimulus::Write>},
      {"force", {"values"}, on_plc, &Commands::assign<stimulus::Force>},
      {"release", {"names"}, on_plc, &Commands::release},
      {"push", {"name", "on"}, on_plc, &Commands::push},
      {"run", {}, on_plc, &Commands::operate<&Plc::start>},
      {"stop", {}, on_plc, &Commands::operate<&Plc::stop>},
      {"power-cycle", {}, on_plc, &Commands::power_cycle},
      {"warm-reset", {}, on_plc, &Commands::operate<&Plc::warm_reset>},
      {"cold-reset", {}, on_plc, &Commands::operate<&Plc::cold_reset>},
      {"origin-reset", {}, on_plc, &Commands::operate<&Plc::origin_reset>},
      {"pause", {}, on_plant, &Commands::pause<true>},
      {"resume", {}, on_plant, &Commands::pause<false>},
      {"scan", {}, on_plant, &Commands::go_on<&Director::scan>},
      {"step", {}, on_plant, &Commands::go_on<&Director::step>},
      {"speed", {"speed"}, on_plant, &Commands::speed},
      {"break", {"row", "condition"}, on_plant, &Commands::add_breakpoint},
      {"unbreak", {"breakpoint"}, on_plant, &Commands::remove_breakpoint},
      {"record", {"on"}, on_plant, &Commands::record},
  };
  return entries;
}

}  // namespace hashigo::monitor
