#include "host/live.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <ctime>

#include "host/bus_tap.hpp"
#include "host/gateway.hpp"
#include "host/program_watcher.hpp"
#include "host/scan_loop.hpp"
#include "host/serial_line.hpp"
#include "host/session.hpp"
#include "host/tcp_listener.hpp"

namespace hashigo {
namespace {

class LivePlant {
 public:
  LivePlant(Loaded& loaded, const LiveOptions& options)
      : loaded_(loaded), plant_(*loaded.plant), options_(options) {
    // Under nohup it stays ignored.
    if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) signals_.add(SIGHUP);
    signals_.async_wait([this](const boost::system::error_code& /*error*/, int /*signal*/) { io_.stop(); });
    const std::size_t count = options.plcs.size();
    for (std::size_t station = 0; station < count; ++station)
      plcs_.emplace_back(io_, plant_, station, options.plcs[station], keeper_, log_, options.supervisor);
    ports_.modbus_tcp.resize(count);
    // The ports that the user has named come first, so that no default takes one of them.
    for (std::size_t station = 0; station < count; ++station) {
      open_modbus_tcp(station, false);
      open_mc_tcp(station);
      for (const ServedLine& line : options.plcs[station].lines) open_served_line(station, line);
      open_gateway(station);
    }
    for (const TappedLine& line : options.taps) open_tap(line);
    for (std::size_t station = 0; station < count; ++station) open_modbus_tcp(station, true);
    for (const auto& [protocol, place] : exposed_) {
      log_.line(
          fmt::format("warning: {} has no login, so anyone who can reach {} can use the PLC; --allow and "
                      "--read-only restrict that",
                      protocol, place));
    }
  }

  void run(const std::function<void(const OpenPorts&)>& ready) {
    const auto report = [this] {
      for (LivePlc& plc : plcs_) plc.report();
      if (plant_.now() < end_of_time) return;
      log_.line("stopping, since PLC time has reached its limit of 100 years");
      io_.stop();
    };
    const auto while_paused = [this](auto now) {
      for (LivePlc& plc : plcs_) plc.while_paused(now);
    };
    const auto take = [this](std::size_t station, std::vector<Stimulus> stimuli, Confirmed done) {
      plcs_[station].take(std::move(stimuli), std::move(done));
    };
    const auto warn = [this](const std::string& message) { log_.line("warning: " + message); };
    ScanLoop loop(io_, plant_, options_.speed,
                  {[this](auto now) { after_scan(now); }, report, while_paused, take, warn});
    ProgramWatcher watcher(watched_programs(), log_);
    const std::unique_ptr<Supervisor, void (*)(Supervisor*)> supervisor(options_.supervisor,
                                                                        [](Supervisor* one) { one->stop(); });
    if (supervisor) supervisor->start(loop);
    ready(ports_);
    serve();
  }

 private:
  /// To fall asleep and be woken takes longer than a request does. So while a client asks again as soon as it
  /// is answered, this stays awake for its next.
  void serve() {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::microseconds soon{100};
    Clock::time_point last_request;
    Clock::time_point awake_until;
    for (std::uint64_t seen = 0; !io_.stopped();) {
      if (awake_until == Clock::time_point{}) {
        io_.run_one();
      } else if (io_.poll_one() == 0) {
        if (Clock::now() > awake_until) awake_until = {};
        std::this_thread::yield();
      }
      if (std::exchange(seen, requests_) == requests_) continue;
      const auto now = Clock::now();
      if (now - std::exchange(last_request, now) < soon) awake_until = now + soon;
    }
  }

  void after_scan(LivePlc::Clock::time_point now) {
    for (BusTap& tap : taps_) tap.after_scan();
    for (const auto& [station, packet] : plant_.lan().take_outgoing()) gateways_[station].send(packet);
    for (const std::size_t station : plant_.scanned()) {
      gateways_[station].after_scan();
      plcs_[station].after_scan(now);
    }
  }

  std::vector<ProgramWatcher::Watched> watched_programs() {
    std::vector<ProgramWatcher::Watched> programs;
    for (std::size_t station = 0; station < plcs_.size(); ++station) {
      if (!options_.plcs[station].reload) continue;
      const PlcEntry& entry = loaded_.plcs[station];
      const std::string& name = entry.paths.front();
      const auto take = [this, station, name](const ProgramPtr& program,
                                              const std::vector<Diagnostic>& diagnostics) {
        boost::asio::post(io_, [=, this] { plcs_[station].reload(name, program, diagnostics); });
      };
      const auto withdraw_errors = [this, station, name] {
        boost::asio::post(io_, [=, this] { plcs_[station].withdraw_reload_errors(name); });
      };
      programs.push_back({entry.paths, entry.sources, plant_.plc(station).program().model, entry.settings,
                          !entry.given_model, take, withdraw_errors});
    }
    return programs;
  }

  Report reporter(std::size_t station, std::string_view port) {
    return [this, station, port](const std::string& message) { plcs_[station].tell(port, message, true); };
  }

  Welcome sessions(std::size_t station, std::shared_ptr<const Server> server, std::string_view port) {
    return [this, station, server = std::move(server), port](StreamPtr stream) {
      start_session(io_, plcs_[station], server, std::move(stream), port, requests_);
    };
  }

  ListenAddress listen(const ListenAddress& address, const Admission& admission, Welcome welcome,
                       Report report, std::string_view protocol) {
    const TcpListener& listener =
        listeners_.emplace_back(io_, address, admission, std::move(welcome), std::move(report));
    if (!listener.is_loopback()) exposed_.emplace_back(protocol, listener.address().text());
    return listener.address();
  }

  /// Returns where it is, for the user.
  std::string open_line(const LineAddress& address, const Admission& admission, const Welcome& welcome,
                        const Report& report, std::string_view protocol) {
    if (address.kind == LineAddress::Kind::tcp)
      return "listening on " + listen(address.socket, admission, welcome, report, protocol).text();
    const SerialLine line =
        open_serial_line(io_, address, [this](const std::string& message) { log_.line(message); });
    welcome(line.stream);
    return "on " + line.description;
  }

  void announce(std::size_t station, const std::string& text) {
    ports_.lines.push_back(plcs_.size() == 1 ? text
                                             : fmt::format("{}: {}", plant_.stations()[station].name, text));
  }

  void open_modbus_tcp(std::size_t station, bool is_default) {
    const PlcOptions& options = options_.plcs[station];
    if (!options.modbus_tcp || options.modbus_tcp->may_move != is_default) return;
    const Model& model = plant_.plc(station).model();
    const SlaveOptions& slave = loaded_.plcs[station].slave;
    const ListenAddress address = listen(*options.modbus_tcp, options.admission,
                                         sessions(station, make_modbus_tcp_server(model, slave), "modbus"),
                                         reporter(station, "modbus server"), "Modbus");
    ports_.modbus_tcp[station] = address;
    const ModbusRules& rules = model.modbus;
    if (rules.idle_limit > Duration{} && !slave.lift_modbus_limits)
      listeners_.back().drop_idle(
          [this, station, &rules] { return rules.idle_limit_in(plant_.plc(station).state().memory); });
    const std::string unit =
        rules.unit && !slave.lift_modbus_limits ? fmt::format(", unit id {}", *rules.unit) : "";
    const std::string& map = model.modbus_map(slave.modbus_map).name;
    const bool moved = is_default && address.port != options.modbus_tcp->port;
    announce(
        station,
        fmt::format("Modbus TCP listening on {} as {}{}{}{}{}", address.text(), model.name, unit,
                    map.empty() ? "" : ", " + map, as_remark(model.modbus.note),
                    moved ? fmt::format(" (moved, since port {} is taken)", options.modbus_tcp->port) : ""));
  }

  void open_mc_tcp(std::size_t station) {
    const PlcOptions& options = options_.plcs[station];
    if (!options.mc_tcp) return;
    const Model& model = plant_.plc(station).model();
    const ListenAddress address =
        listen(*options.mc_tcp, options.admission, sessions(station, make_mc_server(model), "mc"),
               reporter(station, "mc server"), "MC protocol");
    announce(station, fmt::format("MC protocol listening on {} as {}{}", address.text(), model.name,
                                  as_remark(model.mc->note)));
  }

  void open_served_line(std::size_t station, const ServedLine& line) {
    const SlaveOptions& slave = loaded_.plcs[station].slave;
    const LineProtocol& protocol = *line.protocol;
    const Model& model = plant_.plc(station).model();
    const std::string place = open_line(line.address, options_.plcs[station].admission,
                                        sessions(station, protocol.make(model, slave), protocol.key),
                                        reporter(station, protocol.key), protocol.title);
    announce(station, fmt::format("{} {}{}", protocol.title, place, protocol.remark(model, slave)));
  }

  void open_gateway(std::size_t station) {
    const PlcOptions& options = options_.plcs[station];
    const Report report = reporter(station, "ethernet");
    Gateway& gateway = gateways_.emplace_back(io_, plant_, station, loaded_.plcs[station].outside,
                                              options.admission, report);
    plant_.lan().tap();
    for (const OpenDoor& door : options.doors) {
      const Welcome welcome = [&gateway, &door](StreamPtr stream) {
        gateway.welcome(door.port, std::move(stream));
      };
      const ListenAddress address =
          door.is_udp ? gateway.listen_for_datagrams(door.port, door.address)
                      : listen(door.address, options.admission, welcome, report, "a port of the program");
      announce(station, fmt::format("{} port {} of the program listening on {}", door.is_udp ? "UDP" : "TCP",
                                    door.port, address.text()));
    }
  }

  void open_tap(const TappedLine& line) {
    const Report report = [this, &line, limit = std::make_shared<RateLimit>()](const std::string& message) {
      if (limit->allows(message, RateLimit::Clock::now()))
        log_.line(fmt::format("{}: {}", line.name, message));
    };
    BusTap& tap = taps_.emplace_back(plant_, line, plcs_, report);
    const Welcome welcome = [&tap](StreamPtr stream) { tap.add(std::move(stream)); };
    ports_.lines.push_back(
        fmt::format("{} {}", line.name, open_line(line.address, line.admission, welcome, report, line.name)));
  }

  Loaded& loaded_;
  Plant& plant_;
  const LiveOptions& options_;
  Log log_;
  boost::asio::io_context io_{1};
  boost::asio::signal_set signals_{io_, SIGINT, SIGTERM};
  StateKeeper keeper_{io_, log_};
  std::deque<LivePlc> plcs_;
  std::deque<BusTap> taps_;
  std::deque<Gateway> gateways_;
  std::deque<TcpListener> listeners_;
  OpenPorts ports_;
  std::uint64_t requests_ = 0;
  /// The sockets that other machines can reach, each after its protocol.
  std::vector<std::pair<std::string_view, std::string>> exposed_;
};

}  // namespace

double parse_speed(std::string_view text) {
  const double speed = parse_real(text).value_or(0);
  if (speed < 0.001 || speed > 10'000)
    throw Problem("the speed must be a number from 0.001 to 10000, not {}", text);
  return speed;
}

DateTime local_time() {
  const auto now = std::chrono::system_clock::now();
  const std::time_t seconds = std::chrono::system_clock::to_time_t(now);
  std::tm local{};
  localtime_r(&seconds, &local);
  return DateTime{now.time_since_epoch() + std::chrono::seconds{local.tm_gmtoff}};
}

void run_live(Loaded& loaded, const LiveOptions& options,
              const std::function<void(const OpenPorts&)>& ready) {
  // Whoever reads the log may go away without taking the PLC along, and a file may be as large as is allowed.
  for (const int signal : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(signal, SIG_IGN));
  LivePlant(loaded, options).run(ready);
}

}  // namespace hashigo
