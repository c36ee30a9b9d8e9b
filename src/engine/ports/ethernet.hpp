// A PLC's Ethernet port, in simulated time. It deals in whole packets, which the plant carries.
#pragma once

#include <map>

#include "instructions/communication.hpp"
#include "protocols/inbox.hpp"

namespace hashigo {

inline constexpr std::uint16_t modbus_tcp_port = 502;
inline constexpr std::uint32_t broadcast_ip = 0xFFFF'FFFF;

struct Packet {
  /// The first four belong to a connection, which its two ends identify. `close` also refuses an `open`.
  enum class Kind : std::uint8_t { open, accept, data, close, datagram, link };

  Kind kind = Kind::data;
  Endpoint from{};
  Endpoint to{};
  Bytes bytes{};

  Packet reply(Kind answer, Bytes content = {}) const { return {answer, to, from, std::move(content)}; }
  bool operator==(const Packet&) const = default;
};

class Ethernet final : public Sockets {
 public:
  std::uint32_t ip = 0;

  /// It is looked at just before the next scan.
  void expect(Packet packet);
  std::vector<Packet> take_sent() { return std::exchange(sent_, {}); }
  bool has_sent() const { return !sent_.empty(); }
  bool has_work() const { return !arrived_.empty() || !sockets_.empty() || !guests_.empty(); }

  /// `modbus` serves port 502, if there is one. True if that has written anything.
  /// It drops a client of that after `idle_limit`, unless that is zero.
  bool before_scan(Cpu& cpu, const Server* modbus, Duration idle_limit);
  /// Closes the program's sockets.
  void halt();

  /// The frames of the N:N link go to every other PLC.
  void send_link_frame(Bytes frame) {
    sent_.push_back({Packet::Kind::link, {ip}, {broadcast_ip}, std::move(frame)});
  }
  /// Those that have come for this scan.
  std::vector<Bytes> take_link_frames() { return std::exchange(link_frames_, {}); }

  SocketResult open(SocketKind kind, Endpoint address, Duration now) override;
  SocketResult connect(Endpoint server, std::uint16_t own_port, Duration now) override;
  void close(int number) override;
  SocketResult status(int number) override;
  SocketResult send(int number, ByteView bytes, std::optional<Endpoint> to) override;
  SocketResult receive(int number, std::span<std::uint8_t> room, bool is_datagram) override;

  bool operator==(const Ethernet& other) const { return state() == other.state(); }

 private:
  struct Socket {
    SocketKind kind = SocketKind::client;
    std::uint16_t port = 0;
    Endpoint peer{};
    /// For a client, when it gives up connecting.
    Duration deadline{};
    bool is_connected = false;
    SocketError error = SocketError::none;
    Bytes stream{};
    std::vector<Packet> datagrams{};

    bool operator==(const Socket&) const = default;
  };

  struct Guest {
    Inbox inbox{};
    Duration last_heard{};

    bool operator==(const Guest&) const = default;
  };

  std::tuple<const std::uint32_t&, const std::map<int, Socket>&, const std::map<Endpoint, Guest>&,
             const std::vector<Packet>&, const std::vector<Packet>&, const int&>
  state() const {
    return {ip, sockets_, guests_, arrived_, sent_, last_number_};
  }
  /// Null unless there is one of that number and sort.
  Socket* find(int number, bool is_datagram);
  void take_datagram(Packet packet);
  void take_segment(const Packet& packet);
  void take_modbus_segment(const Packet& packet, Duration now);
  bool serve_guests(Cpu& cpu, const Server& modbus, Duration idle_limit);

  std::map<int, Socket> sockets_;
  /// The clients of its Modbus server.
  std::map<Endpoint, Guest> guests_;
  std::vector<Packet> arrived_;
  std::vector<Packet> sent_;
  std::vector<Bytes> link_frames_;
  int last_number_ = 0;
};

}  // namespace hashigo
