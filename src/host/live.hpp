// Runs a plant against the wall clock, with its ports open. Nothing of Asio shows here.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "host/line_address.hpp"
#include "host/network.hpp"
#include "host/supervisor.hpp"
#include "host/unused_values.hpp"
#include "plant/project.hpp"

namespace hashigo {

class StateFile;

inline constexpr std::uint16_t default_modbus_port = 5020;

/// Who may connect to a socket.
struct Admission {
  std::size_t most_clients = 128;
  /// Anyone, if there are none.
  std::vector<Network> allowed{};
};

struct ServedLine {
  const LineProtocol* protocol = nullptr;
  LineAddress address;
};

/// A TCP or UDP port of the program, on a real one.
struct OpenDoor {
  bool is_udp = false;
  std::uint16_t port = 0;
  ListenAddress address;
};

struct PlcOptions {
  std::optional<ListenAddress> modbus_tcp;
  std::optional<ListenAddress> mc_tcp;
  std::vector<ServedLine> lines;
  std::vector<OpenDoor> doors;
  Admission admission;
  bool read_only = false;
  bool verbose = false;
  bool reload = false;
  /// Already restored.
  std::shared_ptr<StateFile> state;
  std::shared_ptr<UnusedValues> unused = std::make_shared<UnusedValues>();
};

/// A bus, or a PLC's own port, on a line outside.
struct TappedLine {
  std::string name;
  std::size_t bus = 0;
  LineAddress address;
  Admission admission;
  bool read_only = false;
};

struct LiveOptions {
  /// By station.
  std::vector<PlcOptions> plcs;
  std::vector<TappedLine> taps;
  double speed = 1;
  Supervisor* supervisor = nullptr;
};

/// Throws Problem unless it is from 0.001 to 10,000.
double parse_speed(std::string_view text);

struct OpenPorts {
  /// One for each port, for the user.
  std::vector<std::string> lines;
  /// By station.
  std::vector<std::optional<ListenAddress>> modbus_tcp;
};

/// The date and time on this machine, in its own zone.
DateTime local_time();

/// Returns on Ctrl-C or SIGTERM. `ready` is called once every port is open. Throws Problem if one cannot be.
void run_live(Loaded& loaded, const LiveOptions& options, const std::function<void(const OpenPorts&)>& ready);

}  // namespace hashigo
