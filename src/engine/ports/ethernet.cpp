#include "engine/ports/ethernet.hpp"

#include <algorithm>

namespace hashigo {
namespace {

using Kind = Packet::Kind;

constexpr std::size_t most_sockets = 64;
constexpr std::size_t most_unread = 1 << 17;
constexpr std::size_t most_datagrams = 64;
constexpr std::size_t longest_datagram = 65507;
constexpr Duration connect_timeout = std::chrono::seconds{3};
/// A client's own port is this plus its number.
constexpr int client_ports = 0x8000;

}  // namespace

void Ethernet::expect(Packet packet) {
  const bool may_be_lost = packet.kind == Kind::datagram || packet.kind == Kind::link;
  if (!may_be_lost || arrived_.size() < most_sockets * most_datagrams) arrived_.push_back(std::move(packet));
}

bool Ethernet::before_scan(Cpu& cpu, const Server* modbus, Duration idle_limit) {
  link_frames_.clear();
  for (Packet& packet : std::exchange(arrived_, {})) {
    if (packet.kind == Kind::link) {
      link_frames_.push_back(std::move(packet.bytes));
    } else if (packet.kind == Kind::datagram) {
      take_datagram(std::move(packet));
    } else if (packet.to.port == modbus_tcp_port && modbus != nullptr) {
      take_modbus_segment(packet, cpu.now);
    } else {
      take_segment(packet);
    }
  }
  for (auto& [number, socket] : sockets_) {
    if (socket.kind != SocketKind::client || socket.is_connected || socket.error != SocketError::none ||
        cpu.now < socket.deadline)
      continue;
    socket.error = SocketError::timed_out;
    cpu.notices.log(
        "ethernet",
        fmt::format(R"(no answer from {}, which must be the "ip" of a PLC, or under run be named in "hosts")",
                    socket.peer.text()),
        true);
  }
  return modbus != nullptr && serve_guests(cpu, *modbus, idle_limit);
}

void Ethernet::take_datagram(Packet packet) {
  for (auto& [number, socket] : sockets_) {
    if (socket.kind != SocketKind::datagram || socket.port != packet.to.port) continue;
    if (socket.datagrams.size() < most_datagrams && !packet.bytes.empty())
      socket.datagrams.push_back(std::move(packet));
    return;
  }
}

void Ethernet::take_segment(const Packet& packet) {
  const auto found = std::find_if(sockets_.begin(), sockets_.end(), [&](const auto& entry) {
    const Socket& one = entry.second;
    if (one.kind == SocketKind::datagram || one.port != packet.to.port || one.error != SocketError::none)
      return false;
    if (packet.kind == Kind::open)
      return one.kind == SocketKind::server && !one.is_connected && one.stream.empty();
    return one.peer == packet.from && (one.is_connected || one.kind == SocketKind::client);
  });
  if (found == sockets_.end()) {
    if (packet.kind != Kind::close) sent_.push_back(packet.reply(Kind::close));
    return;
  }
  Socket& socket = found->second;
  const bool overflows = socket.stream.size() + packet.bytes.size() > most_unread;
  if (overflows) sent_.push_back(packet.reply(Kind::close));
  if (packet.kind == Kind::close || overflows) {
    if (socket.kind == SocketKind::client)
      socket.error = socket.is_connected ? SocketError::reset : SocketError::refused;
    socket.is_connected = false;
    return;
  }
  if (packet.kind == Kind::open) {
    socket.peer = packet.from;
    sent_.push_back(packet.reply(Kind::accept));
  }
  socket.is_connected = true;
  append(socket.stream, packet.bytes);
}

void Ethernet::take_modbus_segment(const Packet& packet, Duration now) {
  if (packet.kind == Kind::open) {
    guests_[packet.from] = {{}, now};
    return sent_.push_back(packet.reply(Kind::accept));
  }
  const auto guest = guests_.find(packet.from);
  if (packet.kind == Kind::data && guest != guests_.end() && guest->second.inbox.size() < most_unread) {
    guest->second.last_heard = now;
    return guest->second.inbox.add(packet.bytes);
  }
  guests_.erase(packet.from);
  if (packet.kind != Kind::close) sent_.push_back(packet.reply(Kind::close));
}

/// One request of each in a scan, so that the program sees every write.
bool Ethernet::serve_guests(Cpu& cpu, const Server& modbus, Duration idle_limit) {
  bool has_written = false;
  for (auto guest = guests_.begin(); guest != guests_.end();) {
    const auto [cut, frame] = guest->second.inbox.next(modbus);
    const Packet request{Kind::data, guest->first, {ip, modbus_tcp_port}};
    const bool is_idle = cut.kind == Cut::Kind::partial && idle_limit > Duration{} &&
                         cpu.now >= guest->second.last_heard + idle_limit;
    const bool is_dropped = is_idle || cut.kind == Cut::Kind::broken;
    guest = is_dropped ? guests_.erase(guest) : std::next(guest);
    if (is_dropped) sent_.push_back(request.reply(Kind::close));
    if (cut.kind != Cut::Kind::request) continue;
    Answer answer = modbus.serve(cpu.memory, frame, {false, cpu.notices.logs_requests});
    if (!answer.account.empty()) cpu.notices.log("ethernet", answer.account, answer.is_refusal);
    has_written = has_written || answer.written.size > 0;
    sent_.push_back(request.reply(Kind::data, std::move(answer.reply)));
  }
  return has_written;
}

void Ethernet::halt() {
  while (!sockets_.empty()) close(sockets_.begin()->first);
}

SocketResult Ethernet::open(SocketKind kind, Endpoint address, Duration now) {
  if (sockets_.size() == most_sockets) return {SocketError::too_many};
  if (kind != SocketKind::client && address.ip != 0 && address.ip != ip)
    return {SocketError::foreign_address};
  // Several blocks may wait on one TCP port, each for a client of its own.
  const auto has_port = [&](const auto& entry) {
    return entry.second.kind == kind && entry.second.port == address.port;
  };
  if ((kind == SocketKind::server && address.port == modbus_tcp_port) ||
      (kind == SocketKind::datagram && std::any_of(sockets_.begin(), sockets_.end(), has_port)))
    return {SocketError::port_in_use};
  do {
    last_number_ = last_number_ % (client_ports - 1) + 1;
  } while (sockets_.contains(last_number_));
  Socket& socket = sockets_[last_number_] = {
      .kind = kind, .port = address.port, .is_connected = kind == SocketKind::datagram};
  if (kind == SocketKind::client) {
    socket = {kind, static_cast<std::uint16_t>(client_ports + last_number_), address, now + connect_timeout};
    sent_.push_back({Kind::open, {ip, socket.port}, address});
  }
  return {.count = static_cast<std::size_t>(last_number_)};
}

SocketResult Ethernet::connect(Endpoint server, std::uint16_t own_port, Duration now) {
  const SocketResult result = open(SocketKind::client, server, now);
  // What comes for port 502 goes to the Modbus server.
  if (result.error == SocketError::none && own_port != 0 && own_port != modbus_tcp_port)
    sockets_.at(last_number_).port = sent_.back().from.port = own_port;
  return result;
}

void Ethernet::close(int number) {
  if (const Socket* socket = find(number, false);
      socket != nullptr && (socket->is_connected || socket->kind == SocketKind::client))
    sent_.push_back({Kind::close, {ip, socket->port}, socket->peer});
  sockets_.erase(number);
}

Ethernet::Socket* Ethernet::find(int number, bool is_datagram) {
  const auto found = sockets_.find(number);
  return found != sockets_.end() && (found->second.kind == SocketKind::datagram) == is_datagram
             ? &found->second
             : nullptr;
}

/// A connection counts as open until what it has brought has been read.
SocketResult Ethernet::status(int number) {
  const auto found = sockets_.find(number);
  if (found == sockets_.end()) return {SocketError::no_socket};
  const Socket& socket = found->second;
  if (!socket.stream.empty()) return {.is_connected = true, .peer = socket.peer};
  return {.error = socket.error, .is_connected = socket.is_connected, .peer = socket.peer};
}

SocketResult Ethernet::send(int number, ByteView bytes, std::optional<Endpoint> to) {
  const Socket* socket = find(number, to.has_value());
  if (socket == nullptr) return {SocketError::no_socket};
  if (!socket->is_connected) return {SocketError::not_connected};
  if (to && bytes.size() > longest_datagram) return {SocketError::too_long};
  sent_.push_back({to ? Kind::datagram : Kind::data,
                   {ip, socket->port},
                   to.value_or(socket->peer),
                   {bytes.begin(), bytes.end()}});
  return {.count = bytes.size()};
}

SocketResult Ethernet::receive(int number, std::span<std::uint8_t> room, bool is_datagram) {
  Socket* socket = find(number, is_datagram);
  if (socket == nullptr) return {SocketError::no_socket};
  if (socket->stream.empty() && socket->datagrams.empty())
    return {socket->is_connected ? SocketError::none : SocketError::not_connected};
  Bytes& bytes = is_datagram ? socket->datagrams.front().bytes : socket->stream;
  const SocketResult result{.count = move_front(bytes, room),
                            .peer = is_datagram ? socket->datagrams.front().from : socket->peer};
  if (is_datagram) socket->datagrams.erase(socket->datagrams.begin());
  return result;
}

}  // namespace hashigo
