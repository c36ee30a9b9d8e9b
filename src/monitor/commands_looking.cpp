// The commands that change nothing.

#include "monitor/commands.hpp"
#include "monitor/guard.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::int64_t most_rows = 500;
constexpr std::int64_t any_number = std::numeric_limits<std::int64_t>::max();
/// Enough for the slowest PLC of a plant to have scanned, mostly.
constexpr ScanNumber watched_scans = 200;

template <class T>
Reply or_null(const std::optional<T>& value) {
  return value ? Reply(*value) : Reply();
}

}  // namespace

Commands::Commands(Director& director, const Loaded& loaded, const LiveOptions& live)
    : director_(director), run_(random_token()) {
  for (std::size_t station = 0; station < loaded.plcs.size(); ++station) {
    const Station& own = loaded.plant->stations()[station];
    plcs_.push_back({own.name, &own.plc.model().modbus_map(loaded.plcs[station].slave.modbus_map),
                     live.plcs[station].read_only});
  }
}

std::size_t Commands::station_of(const Arguments& arguments) const {
  const std::string wanted = arguments.has("plc") ? arguments.text("plc") : "";
  std::vector<std::string> names;
  for (const Fixed& plc : plcs_) {
    if (wanted.empty() || lower(plc.name) == lower(wanted)) return names.size();
    names.push_back(plc.name);
  }
  throw Problem("there is no PLC called {}: {}", wanted,
                names.front().empty() ? "only a project names its PLCs" : suggest(wanted, names));
}

bool Commands::is_allowed(Entry::Effect effect, std::size_t station) const {
  if (effect == Entry::Effect::on_plant) return std::ranges::none_of(plcs_, &Fixed::is_read_only);
  return effect != Entry::Effect::on_plc || !plcs_[station].is_read_only;
}

const Atlas& Commands::atlas(std::size_t station, const ProgramPtr& program) {
  auto& known = atlases_[station];
  if (!known || &known->program() != program.get()) known = std::make_unique<Atlas>(program);
  return *known;
}

std::optional<ScanNumber> Commands::scan_of(const Call& call) {
  if (!call.arguments.has("scan")) return std::nullopt;
  return call.arguments.integer("scan", 0, any_number);
}

const Moment* Commands::past(std::size_t station, ScanNumber scan) {
  std::optional<Excerpt> excerpt;
  int revision = 0;
  bool is_known = false;
  director_.ask([&] {
    const History& history = director_.history();
    revision = director_.revision(station);
    is_known = past_ && std::get<0>(*past_) == station && std::get<1>(*past_) == scan &&
               std::get<2>(*past_).revision == revision;
    if (history.has_any() && !is_known) excerpt = history.excerpt(scan - std::min(scan, watched_scans), scan);
  });
  if (is_known) return &std::get<2>(*past_);
  if (!excerpt) return nullptr;

  const Plant plant = excerpt->replay([&](Plant& then, ScanNumber done) {
    if (done + watched_scans < excerpt->last || done == excerpt->last) return;
    Plc& plc = then.plc(station);
    plc.watch_power(true);
    if (plc.next_scan() == then.next_scan()) plc.forget_power();
  });
  const auto probes = plant.plc(station).power_probes();
  // A scan that has not come yet must be looked for again.
  past_.emplace(
      station, std::min(scan, excerpt->last),
      Moment{
          plant.stations()[station], excerpt->last, plant.now(), {probes.begin(), probes.end()}, revision});
  return &std::get<2>(*past_);
}

Moment Commands::moment(std::size_t station, std::optional<ScanNumber> scan, bool needs_power) {
  if (const Moment* then = scan ? past(station, *scan) : nullptr) return *then;
  std::optional<Moment> now;
  director_.ask([&] { now = director_.moment(station); });
  if (needs_power && now->probes.empty()) {
    const Moment* again = past(station, now->scan);
    if (again != nullptr && again->revision == now->revision) now->probes = again->probes;
  }
  return std::move(*now);
}

Reply Commands::problems_of(std::size_t station, const PlcStatus& plc) {
  Reply problems = Reply::array();
  const auto add = [&](std::string_view kind, const Diagnostic& problem) -> Reply& {
    const Location place = problem.location.original();
    const bool has_line = place.line > 0;
    return problems.emplace_back(Reply{{"kind", kind},
                                       {"message", problem.message},
                                       {"place", has_line ? place.file_and_line() : place.source->name()},
                                       {"source", printable(trim(place.source->line(place.line)))},
                                       {"row", or_null(atlas(station, plc.program).diagram.row_at(place))},
                                       {"scan", nullptr}});
  };
  if (plc.fault) {
    Reply& fault = add("fault", *plc.fault);
    fault["row"] = atlas(station, plc.program).diagram.row_of(plc.faulty_statement);
    if (plc.faulty_scan != 0) fault["scan"] = plc.faulty_scan;
  }
  for (const Diagnostic& error : plc.reload_errors) add("reload", error);
  for (const Diagnostic& warning : plc.warnings) add("warning", warning);
  return problems;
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
               {"reached_speed", now.reached_speed ? Reply(*now.reached_speed) : Reply()},
               {"paused", now.is_paused},
               {"recording", now.is_recording},
               {"read_only", !is_allowed(Entry::Effect::on_plant, 0)},
               {"history", nullptr},
               {"step", nullptr},
               {"hit", or_null(now.hit)}};
  for (const char* list : {"breakpoints", "snapshots", "plcs"}) status[list] = Reply::array();
  if (now.history)
    status["history"] = {
        {"first", now.history->first}, {"last", now.scan}, {"first_time", in_ms(now.history->second)}};
  if (const auto& step = now.step)
    status["step"] = {{"plc", plcs_[step->station].name},
                      {"statement", step->next},
                      {"row", row_of(step->station, step->next)}};
  for (const Breakpoint& one : now.breakpoints) {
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

Reply Commands::read(Call& call) {
  const Moment then = moment(call.station, scan_of(call));
  const auto names = call.arguments.list("names", most_names);
  for (const std::string& name : names) then.station.resolve(name);
  return {{"values", values_report(then.station, names)}};
}

Reply Commands::describe(Call& call) {
  const Moment now = moment(call.station);
  Reply values = Reply::array();
  for (const std::string& name : call.arguments.list("names", most_names)) {
    try {
      values.push_back(
          description_of(atlas(call.station, now), *plcs_[call.station].map, now.station.resolve(name)));
    } catch (const Problem& problem) {
      values.push_back({{"name", name}, {"error", problem.what()}});
    }
  }
  return {{"values", std::move(values)}};
}

Reply Commands::program(Call& call) {
  const Moment now = moment(call.station);
  const Atlas& known = atlas(call.station, now);
  if (known.rows.empty()) known.rows = rows_report(known);
  call.rows = known.rows;
  return program_report(known, now);
}

Viewpoint Commands::viewpoint_of(const Call& call) {
  Viewpoint viewpoint{call.station, 0, 0, call.arguments.list("names", most_names), scan_of(call)};
  const auto rows = call.arguments.list("rows", 2);
  if (rows.empty()) return viewpoint;
  const std::int64_t first = parse_integer(rows.front()).value_or(-1);
  const std::int64_t end = parse_integer(rows.back()).value_or(-1);
  if (rows.size() != 2 || first < 0 || end < first || end - first > most_rows)
    throw Problem("\"rows\" must be the first row and the one after the last, at most {} apart", most_rows);
  viewpoint.first_row = static_cast<std::size_t>(first);
  viewpoint.end_row = static_cast<std::size_t>(end);
  return viewpoint;
}

Reply Commands::view_from(const Viewpoint& viewpoint) {
  const bool has_rows = viewpoint.end_row > viewpoint.first_row;
  const Moment then = moment(viewpoint.station, viewpoint.scan, has_rows);
  Reply flow = Reply::array();
  if (has_rows) {
    const auto& rows = atlas(viewpoint.station, then).diagram.rows();
    const ladder::Sight sight = sight_of(then);
    for (std::size_t row = viewpoint.first_row; row < std::min(viewpoint.end_row, rows.size()); ++row)
      flow.push_back(ladder::flow_of(rows[row], sight));
  }
  return {{"revision", then.revision},
          {"scan", then.scan},
          {"time", in_ms(then.time)},
          {"mode", name_of(then.station.plc.state().mode)},
          {"first_row", viewpoint.first_row},
          {"flow", std::move(flow)},
          {"values", values_report(then.station, viewpoint.names)}};
}

Reply Commands::view(Call& call) { return view_from(viewpoint_of(call)); }

Reply Commands::why(Call& call) {
  const Moment then = moment(call.station, scan_of(call), true);
  const Atlas& known = atlas(call.station, then);
  if (!call.arguments.has("statement")) return explain_bit(known, then, call.arguments.text("name"));
  const auto index = call.arguments.integer("statement", 0, std::ssize(known.program().statements) - 1);
  return explain_statement(known, then, static_cast<StatementIndex>(index));
}

Reply Commands::xref(Call& call) {
  const Moment now = moment(call.station);
  const Atlas& known = atlas(call.station, now);
  const PlantValue value = now.station.resolve(call.arguments.text("name"));
  Reply uses = Reply::array();
  for (const Occurrence& one : value.is_outside ? std::vector<Occurrence>{} : known.occurrences_of(value)) {
    uses.emplace_back(statement_report(known, one.statement))["access"] = one.access == Access::read ? "read"
                                                                          : one.access == Access::write
                                                                              ? "write"
                                                                              : "both";
  }
  return {{"uses", std::move(uses)}};
}

Reply Commands::chart(Call& call) {
  const auto names = call.arguments.list("names", most_charted);
  Sampler sampler(call.station, names);
  std::optional<Excerpt> excerpt;
  ScanNumber last = 0;
  Duration time{};
  director_.ask([&] {
    const History& history = director_.history();
    for (const std::string& name : names) director_.plant().stations()[call.station].resolve(name);
    last = history.scans();
    time = director_.plant().now();
    if (history.has_any()) excerpt = history.excerpt(0, last);
    if (!excerpt) sampler.sample(director_.plant(), last);
  });
  call.replay = replayer_.add(Replayer::Job([=](const std::stop_token& stop) mutable {
    if (excerpt) sampler.sample_all(*excerpt, stop);
    return text_of({{"changes", changes_report(sampler.take())}, {"scan", last}, {"time", in_ms(time)}});
  }));
  return {};
}

Reply Commands::traffic_after(std::uint64_t number) {
  std::vector<LoggedRequest> requests;
  director_.ask([&] { requests = director_.traffic().after(number); });
  Reply list = Reply::array();
  for (const LoggedRequest& one : requests) {
    list.push_back({{"number", one.number},
                    {"time", in_ms(one.time)},
                    {"plc", plcs_[one.station].name},
                    {"client", one.client},
                    {"text", one.text},
                    {"refused", one.is_refusal},
                    {"count", one.count}});
  }
  return list;
}

Reply Commands::traffic(Call& call) {
  const auto after = call.arguments.has("after") ? call.arguments.integer("after", 0, any_number) : 0;
  return {{"traffic", traffic_after(static_cast<std::uint64_t>(after))}};
}

const Commands::Snapshot& Commands::snapshot_at(const Call& call, const std::string& key) const {
  const auto found = snapshots_.find(call.arguments.integer(key, 0, any_number));
  if (found == snapshots_.end()) throw Problem("there is no snapshot {}", call.arguments.text(key));
  return found->second;
}

Reply Commands::compare(Call& call) {
  const Snapshot& a = snapshot_at(call, "a");
  const Snapshot* b = call.arguments.has("b") ? &snapshot_at(call, "b") : nullptr;
  if (b != nullptr && b->station != a.station) throw Problem("those snapshots are of different PLCs");
  const Moment now = moment(a.station);
  return comparison_of(atlas(a.station, now), a.moment.station,
                       b != nullptr ? b->moment.station : now.station);
}

}  // namespace hashigo::monitor
