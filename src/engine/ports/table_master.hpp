// A Modbus master that works through a table by itself: one of the project, or one that blocks have set up.
#pragma once

#include "engine/ports/awaited_reply.hpp"
#include "engine/ports/ethernet.hpp"
#include "protocols/modbus_master.hpp"

namespace hashigo {

/// A bit device, or one bit of a byte.
struct BitPlace {
  Offset offset = nowhere;
  std::uint8_t mask = 0xFF;

  bool is_given() const { return offset != nowhere; }
  bool is_on(const Memory& memory) const { return (*memory.at(offset) & mask) != 0; }
  bool operator==(const BitPlace&) const = default;
};

/// A serial port with its slaves, or one slave over TCP.
struct MasterTable {
  enum class Framing : std::uint8_t { rtu, ascii, tcp };

  struct Slave {
    /// Empty for the broadcasts.
    std::string name;
    int station = 0;
    Duration timeout{};
    BitPlace enable{};

    bool operator==(const Slave&) const = default;
  };

  struct Channel {
    std::size_t slave = 0;
    modbus::Transfer transfer{};
    /// With neither, it is always due, or just at the start if `is_once`.
    Duration period{};
    BitPlace trigger{};
    int retries = 0;
    bool is_once = false;
    /// What function 23 writes.
    std::optional<modbus::Transfer> written{};

    bool operator==(const Channel&) const = default;
  };

  Framing framing = Framing::rtu;
  std::size_t port = 0;
  Endpoint server{};
  BitPlace enable{};
  Duration gap{};
  std::vector<Slave> slaves{};
  std::vector<Channel> channels{};
  /// It closes a connection that has been idle so long; zero for never.
  Duration keep_time{};

  bool operator==(const MasterTable&) const = default;
};

class TableMaster {
 public:
  /// What one step works on. It uses the line or the sockets, as its table says.
  struct Context {
    Cpu& cpu;
    const MasterTable& table;
    Uart& line;
    Ethernet& ethernet;
  };

  /// Takes in the reply.
  void before_scan(Context context);
  /// Looks at the triggers, and starts the next request.
  void after_scan(Context context);
  /// That of the first of its channels whose last exchange failed.
  MasterFailure failure_of(const MasterTable& table, std::size_t slave) const;
  /// The same, as LeadStudio numbers it.
  int error_of(const MasterTable& table, std::size_t slave) const;
  bool awaits_reply() const { return phase_ == Phase::waiting; }
  void hang_up(Ethernet& ethernet) { ethernet.close(std::exchange(socket_, 0)); }

  bool operator==(const TableMaster&) const = default;

 private:
  struct Progress {
    Duration next_due{};
    bool is_due = false;
    bool was_triggered = false;
    MasterFailure failure{};

    bool operator==(const Progress&) const = default;
  };

  enum class Phase : std::uint8_t { idle, repeating, connecting, waiting };

  void start(Context context);
  void send_on_connection(Context context);
  /// Nothing while it must wait; otherwise how it has ended.
  std::optional<MasterFailure> poll_line(Context context);
  std::optional<MasterFailure> poll_connection(Context context);
  /// `content` is the station, and then the protocol data unit.
  MasterFailure judge(Context context, ByteView content) const;
  void finish(Context context, MasterFailure failure);

  std::vector<Progress> channels_;
  Phase phase_ = Phase::idle;
  std::size_t current_ = 0;
  int repeats_ = 0;
  Bytes request_;
  AwaitedReply reply_;
  Duration quiet_until_{};
  int socket_ = 0;
  std::uint16_t transaction_ = 0;
};

}  // namespace hashigo
