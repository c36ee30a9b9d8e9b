#include "cli/loading.hpp"

#include <algorithm>
#include <set>

#include "devices/model_file.hpp"
#include "instructions/instruction_set.hpp"
#include "language/files/listing.hpp"
#include "plant/trace.hpp"
#include "plant/value_list.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::cli {
namespace {

std::size_t parse_connections(std::string_view text) {
  const std::int64_t count = parse_integer(text).value_or(0);
  if (count < 1 || count > 10'000)
    throw Problem("the number of connections must be from 1 to 10000, not {}", text);
  return static_cast<std::size_t>(count);
}

/// Takes each option from a part of the project, and then from the command line, which wins.
class OptionMerger {
 public:
  explicit OptionMerger(const Json& project) : project_(project) {}

  /// `apply` gets the text, and the file that its paths are relative to, if any.
  template <class Apply>
  void value(std::string_view key, const std::string& typed, Apply apply) const {
    if (const Json* given = project_.find(key)) {
      given->blame([&] {
        apply(given->kind == Json::Kind::number ? given->scalar : given->text(),
              given->location.source->name());
      });
    }
    if (!typed.empty()) for_option(option_for(key), [&] { apply(typed, ""); });
  }

  template <class Apply>
  void list(std::string_view key, const std::vector<std::string>& typed, Apply apply) const {
    for (const std::string& item : typed) for_option(option_for(key), [&] { apply(trim(item)); });
    const Json* given = project_.find(key);
    if (given == nullptr || !typed.empty()) return;
    for (const Json* item : given->items()) {
      for (const auto one : split_values(item->text(), ", ")) item->blame([&] { apply(one); });
    }
  }

  bool flag(std::string_view key, bool typed) const {
    const Json* given = project_.find(key);
    return (given != nullptr && given->boolean()) || typed;
  }

  /// Nothing for a bus, which the plant has attached already.
  std::optional<LineAddress> line(std::string_view key, const std::string& typed,
                                  std::optional<LineFormat> usual = {}) const {
    std::optional<LineAddress> address;
    value(key, typed, [&](const std::string& text, const std::string& file) {
      if (file.empty() || !text.starts_with(bus_prefix)) address = LineAddress::parse(text, file, usual);
    });
    return address;
  }

  Admission admission(const Options& options) const {
    Admission result;
    value("max_connections", options.max_connections,
          [&](const std::string& text, auto&&) { result.most_clients = parse_connections(text); });
    list("allow", options.allow, [&](std::string_view text) { result.allowed.emplace_back(text); });
    return result;
  }

 private:
  const Json& project_;
};

/// Several PLCs cannot share a port or a file.
void refuse_options_for_one(const Options& options) {
  auto typed = options.lines;
  typed.insert({{"com1", options.com1}, {"com2", options.com2}, {"state", options.state}});
  for (const auto& option : {std::pair{"modbus_tcp", options.modbus_tcp}, {"mc_tcp", options.mc_tcp}}) {
    if (option.second.empty()) continue;
    const auto socket =
        for_option(option_for(option.first), [&] { return ListenAddress::parse(option.second); });
    if (socket && socket->port != 0) typed.insert(option);
  }
  for (const auto& [key, text] : typed) {
    if (!text.empty() && lower(text) != "off")
      throw Problem(R"({} {} cannot be for several PLCs: give each its own "{}" in the project)",
                    option_for(key), text, key);
  }
}

void merge_plc_options(Setup& setup, std::size_t station, const Options& options) {
  Plant& plant = *setup.plant;
  const PlcEntry& entry = setup.plcs[station];
  const Model& model = plant.plc(station).model();
  const OptionMerger merge(entry.options);
  PlcOptions& live = setup.live.plcs.emplace_back();
  live.modbus_tcp = {.port = static_cast<std::uint16_t>(default_modbus_port + station), .may_move = true};
  merge.value("modbus_tcp", options.modbus_tcp,
              [&](const std::string& text, auto&&) { live.modbus_tcp = ListenAddress::parse(text); });
  merge.value("mc_tcp", options.mc_tcp, [&](const std::string& text, auto&&) {
    live.mc_tcp = ListenAddress::parse(text);
    if (live.mc_tcp) make_mc_server(model);
  });
  live.admission = merge.admission(options);
  live.read_only = merge.flag("read_only", options.read_only);
  live.verbose = merge.flag("verbose", options.verbose);
  live.reload = merge.flag("reload", options.reload);
  std::string& state = setup.state_paths.emplace_back();
  merge.value("state", options.state, [&](const std::string& path, const std::string& file) {
    state = path == "off" ? "" : path_beside(file, path);
  });

  for (const LineProtocol& protocol : line_protocols()) {
    const auto typed = options.lines.find(protocol.key);
    const auto address =
        merge.line(protocol.key, typed == options.lines.end() ? "" : typed->second, protocol.format);
    if (!address) continue;
    for_option(option_for(protocol.key), [&] { protocol.make(model, entry.slave); });
    live.lines.push_back({&protocol, *address});
  }
  for (const std::string_view key : all_own_port_names) {
    const auto address = merge.line(key, key == "com1" ? options.com1 : key == "com2" ? options.com2 : "");
    if (!address) continue;
    Plc& plc = plant.plc(station);
    const std::size_t port = for_option(option_for(key), [&] { return own_port_number(model, key); });
    const std::string name = plant.full_name(station, key);
    const Json* formats = entry.options.find("formats");
    if (address->format && has_project_ports(model) && (formats == nullptr || formats->find(key) == nullptr))
      plc.uart(port).format = *address->format;
    setup.live.taps.push_back({name, plant.find_bus(name).bus, *address, live.admission, live.read_only});
  }
  for (const Outside::Door& door : entry.outside.doors) {
    if (const auto address = door.address.blame([&] {
          return ListenAddress::parse(door.address.kind == Json::Kind::number ? door.address.scalar
                                                                              : door.address.text());
        }))
      live.doors.push_back({door.is_udp, door.port, *address});
  }
}

void merge_bus_lines(Setup& setup, const Options& options) {
  const Json* buses = setup.options.find("buses");
  if (buses == nullptr) return;
  const OptionMerger top(setup.options);
  // A bus leads to all its PLCs, so the strictest of them decides.
  const auto is_read_only = [](const PlcOptions& plc) { return plc.read_only; };
  const bool read_only = std::any_of(setup.live.plcs.begin(), setup.live.plcs.end(), is_read_only);
  for (const Json& bus : buses->members()) {
    OptionMerger(bus).value("line", "", [&](const std::string& text, const std::string& file) {
      if (const auto address = LineAddress::parse(text, file))
        setup.live.taps.push_back({bus.key, *setup.plant->buses().find_named(bus.key), *address,
                                   top.admission(options), read_only});
    });
  }
}

void merge_options(Setup& setup, const Options& options) {
  if (setup.plcs.size() > 1) refuse_options_for_one(options);
  for (std::size_t station = 0; station < setup.plcs.size(); ++station)
    merge_plc_options(setup, station, options);
  merge_bus_lines(setup, options);

  const OptionMerger merge(setup.options);
  merge.value("speed", options.speed,
              [&](const std::string& text, auto&&) { setup.live.speed = parse_speed(text); });
  merge.value("trace", options.trace, [&](const std::string& path, const std::string& file) {
    Trace::check_path(path);
    setup.trace = path_beside(file, path);
  });
  merge.value("web", options.web,
              [&](const std::string& text, auto&&) { setup.web.address = ListenAddress::parse(text); });
  merge.value("web_token", options.web_token,
              [&](const std::string& text, auto&&) { setup.web.token = monitor::parse_token(text); });
  setup.web.files = options.web_files;
  if (!options.trace_values.empty() && setup.trace.empty())
    throw Problem("--trace-values needs --trace FILE");
  merge.list("trace_values", options.trace_values,
             [&](std::string_view name) { setup.trace_values.push_back(setup.plant->resolve(name).name); });
  for (const std::string& item : options.set) for_option("--set", [&] { setup.set(item); });
}

}  // namespace

std::string option_for(std::string_view key) {
  std::string option = "--" + std::string(key);
  std::replace(option.begin(), option.end(), '_', '-');
  return option;
}

ModelPtr chosen_model(const Options& options) {
  if (options.model.empty()) return nullptr;
  ModelPtr model = load_model(options.model);
  static_cast<void>(InstructionSet(*model));  // Checks the last part of the file.
  return model;
}

std::optional<Engine> chosen_engine(const Options& options) {
  if (options.engine.empty()) return std::nullopt;
  return for_option("--engine", [&] { return parse_engine(lower(options.engine)); });
}

std::string chosen_encoding(const Options& options) {
  return options.encoding.empty()
             ? ""
             : for_option("--encoding", [&] { return encoding_named(options.encoding); });
}

Setup load_quietly(const Options& options, std::optional<DateTime> true_time) {
  Overrides overrides{.model = chosen_model(options),
                      .encoding = chosen_encoding(options),
                      .true_time = true_time,
                      .engine = chosen_engine(options)};
  overrides.adjust_slave = [&](const Model& model, SlaveOptions& slave) {
    if (!options.modbus_map.empty())
      slave.modbus_map =
          for_option("--modbus-map", [&] { return model.modbus_map(options.modbus_map).name; });
    if (!options.station.empty())
      slave.station = for_option("--station", [&] { return parse_station(options.station); });
    slave.lift_modbus_limits = slave.lift_modbus_limits || options.no_modbus_limits;
    if (!options.link_format.empty())
      slave.link.format = for_option("--link-format", [&] { return parse_link_format(options.link_format); });
    slave.link.has_sum = slave.link.has_sum && !options.no_link_sum;
  };
  if (!options.scan_time.empty())
    overrides.scan_time = for_option("--scan-time", [&] { return parse_scan_time(options.scan_time); });
  if (!options.clock.empty())
    overrides.clock = for_option("--clock", [&] { return parse_date_time(options.clock); });
  Setup setup{load_plant(files::read_program_files(options.arguments, overrides.encoding), overrides)};
  try {
    if (setup.plant && setup.plcs.front().paths.empty()) setup.plcs.front().paths = options.arguments;
    if (setup.plant) merge_options(setup, options);
  } catch (const FileError& error) {
    setup.plant.reset();
    setup.diagnostics.error(error);
  }
  return setup;
}

Setup load(const Options& options, std::optional<DateTime> true_time) {
  Setup setup = load_quietly(options, true_time);
  fmt::print(stderr, "{}", setup.diagnostics.render());
  return setup;
}

void check_outputs(const Setup& setup) {
  Outputs outputs;
  std::set<std::string> inputs;
  for (const PlcEntry& entry : setup.plcs) {
    for (const SourcePtr& source : entry.sources) inputs.insert(source->name());
  }
  for (const std::string& path : inputs) outputs.protect(path);
  const auto protect_link = [&](const LineAddress& line) {
    if (line.kind == LineAddress::Kind::pty) outputs.protect(line.path, "the link to a virtual port");
  };
  for (const TappedLine& tap : setup.live.taps) protect_link(tap.address);
  for (const PlcOptions& plc : setup.live.plcs) {
    for (const ServedLine& line : plc.lines) protect_link(line.address);
  }
  for (const std::string& path : setup.state_paths) {
    if (!path.empty()) for_option("--state", [&] { outputs.add_state(path); });
  }
  if (!setup.trace.empty()) for_option("--trace", [&] { outputs.add(setup.trace, Trace::kind); });
}

}  // namespace hashigo::cli
