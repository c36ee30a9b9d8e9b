// The commands that change nothing.

#include "monitor/commands.hpp"
#include "monitor/guard.hpp"
#include "monitor/instance_flow.hpp"
#include "text/spelling.hpp"

namespace hashigo::monitor {
namespace {

constexpr std::int64_t most_rows = 500;
constexpr std::int64_t any_number = std::numeric_limits<std::int64_t>::max();
/// Enough for the slowest PLC of a plant to have scanned, mostly.
constexpr ScanNumber watched_scans = 200;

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

std::shared_ptr<const ScanTrace> Commands::trace_of(std::size_t station, const Moment& moment, bool may_lag) {
  using Clock = std::chrono::steady_clock;
  if (moment.trace) return moment.trace;
  KnownTrace& known = traces_[station];
  const Clock::time_point start = Clock::now();
  if (known.trace && known.revision == moment.revision &&
      (known.scan == moment.scan || (may_lag && start < known.fresh_until)))
    return known.trace;

  const Plc& plc = moment.station.plc;
  std::optional<Excerpt> excerpt;
  director_.ask([&] {
    const Plant& plant = director_.plant();
    const Duration needed = moment.time - plc.state().last_scan + ScanTrace::time_needed(plc.program());
    // Each PLC may scan at moments of its own.
    const auto scans = static_cast<ScanNumber>(needed / plant.scan_time() + 2) * plant.stations().size();
    if (director_.history().has_any() && director_.revision(station) == moment.revision)
      excerpt = director_.history().excerpt(moment.scan - std::min(moment.scan, scans), moment.scan);
  });
  if (!excerpt || excerpt->last != moment.scan) return std::make_shared<ScanTrace>(plc, moment.probes);
  known = {ScanTrace::replay(*excerpt, station, plc), moment.revision, moment.scan, {}};
  known.fresh_until = Clock::now() + 4 * (Clock::now() - start);
  return known.trace;
}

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
  Viewpoint viewpoint{call.station,
                      0,
                      0,
                      call.arguments.list("names", most_names),
                      scan_of(call),
                      call.arguments.list("instances", most_names)};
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
    const Atlas& known = atlas(viewpoint.station, then);
    ChosenInstances chosen;
    std::shared_ptr<const ScanTrace> trace;
    for (const std::string& name : viewpoint.instances) {
      const Instances::Entry* instance = known.instances.named(name);
      if (instance == nullptr) continue;
      chosen.push_back(instance);
      if (!trace && known.instances.has_shared_body(instance->block))
        trace = trace_of(viewpoint.station, then, !viewpoint.scan);
    }
    flow = flows_of(known, viewpoint.first_row, viewpoint.end_row, sight_of(then), chosen, trace.get());
  }
  return {{"revision", then.revision},
          {"scan", then.scan},
          {"time", in_ms(then.time)},
          {"mode", name_of(then.station.plc.state().mode)},
          {"first_row", viewpoint.first_row},
          {"flow", std::move(flow)},
          {"values", values_report(then.station, viewpoint.names)},
          {"forced", forces_report(then.station, viewpoint.names)}};
}

Reply Commands::view(Call& call) { return view_from(viewpoint_of(call)); }

Reply Commands::why(Call& call) {
  Moment then = moment(call.station, scan_of(call));
  then.trace = trace_of(call.station, then);
  const Atlas& known = atlas(call.station, then);
  if (!call.arguments.has("statement")) return explain_bit(known, then, call.arguments.text("name"));
  const auto index = call.arguments.integer("statement", 0, std::ssize(known.program().statements) - 1);
  return explain_statement(known, then, static_cast<StatementIndex>(index),
                           call.arguments.has("instance") ? call.arguments.text("instance") : "");
}

Reply Commands::xref(Call& call) {
  const Moment now = moment(call.station);
  const Atlas& known = atlas(call.station, now);
  const PlantValue value = now.station.resolve(call.arguments.text("name"));
  Reply uses = Reply::array();
  for (const Occurrence& one : value.is_outside ? std::vector<Occurrence>{} : known.occurrences_of(value)) {
    if (one.kind == Occurrence::Kind::far_index) continue;
    Reply use = statement_report(known, one.statement, one.instance);
    use["access"] = one.access == Access::read ? "read" : one.access == Access::write ? "write" : "both";
    // A line of a block that every instance runs is listed once, for none of them.
    const auto repeats = [&](const char* key) { return !uses.empty() && uses.back()[key] == use[key]; };
    if (repeats("row") && repeats("place") && repeats("access")) {
      uses.back().erase("instance");
    } else {
      uses.push_back(std::move(use));
    }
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
    return fmt::format(R"({{"changes":{},"scan":{},"time":{}}})", changes_text(sampler.take()), last,
                       text_of(in_ms(time)));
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

Reply Commands::contents(Call& call) {
  const Snapshot& kept = snapshot_at(call, "snapshot");
  const Moment now = moment(kept.station);
  if (now.revision == kept.moment.revision) return contents_of(atlas(kept.station, now), kept.moment.station);
  return contents_of(Atlas(kept.moment.station.plc.code().program), kept.moment.station);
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
