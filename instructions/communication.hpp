// What the communication blocks ask of the ports. The engine provides it.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "instructions/cpu.hpp"

namespace hashigo {

/// An IPv4 address and a port.
struct Endpoint {
  std::uint32_t ip = 0;
  std::uint16_t port = 0;

  static std::optional<std::uint32_t> parse_ip(std::string_view text);
  /// "IP" or "IP:PORT". Throws Problem.
  static Endpoint parse(std::string_view text);
  std::string ip_text() const;
  std::string text() const;

  auto operator<=>(const Endpoint&) const = default;
};

/// The manual calls its codes ERRNO and lists none, so these are Linux's.
enum class SocketError : std::int16_t {
  none = 0,
  no_socket = 9,
  bad_pointer = 14,
  bad_address = 22,
  too_many = 24,
  too_long = 90,
  port_in_use = 98,
  foreign_address = 99,
  reset = 104,
  not_connected = 107,
  timed_out = 110,
  refused = 111,
};

enum class SocketKind : std::uint8_t { client, server, datagram };

/// A call has failed if `error` is set. Otherwise `count` is a socket's number, or a number of bytes.
struct SocketResult {
  SocketError error = SocketError::none;
  std::size_t count = 0;
  bool is_connected = false;
  Endpoint peer{};
};

class Sockets {
 public:
  /// `address` is the server's for a client, and otherwise its own.
  virtual SocketResult open(SocketKind kind, Endpoint address, Duration now) = 0;
  /// Opens a client on a port of its own choice, or on any for 0.
  virtual SocketResult connect(Endpoint server, std::uint16_t own_port, Duration now) = 0;
  virtual void close(int number) = 0;
  virtual SocketResult status(int number) = 0;
  /// With `to` it takes a datagram socket, and without it a connection.
  virtual SocketResult send(int number, std::span<const std::uint8_t> bytes, std::optional<Endpoint> to) = 0;
  /// Whatever has come, or one datagram; no bytes if nothing has.
  virtual SocketResult receive(int number, std::span<std::uint8_t> room, bool is_datagram) = 0;

 protected:
  Sockets() = default;
  ~Sockets() = default;
};

/// The settings of the N:N link, in the order of their error codes.
struct LinkParameters {
  enum : std::uint8_t { custom, master, slave };

  std::uint8_t protocol = custom;
  std::uint8_t station = 0;
  std::uint8_t slaves = 0;
  std::uint8_t mode = 0;
  /// In 10 ms.
  std::int16_t timeout = 50;
  std::uint8_t retries = 3;

  bool operator==(const LinkParameters&) const = default;
};

/// Why a Modbus master's exchange has failed. Each vendor has its own numbers for these.
struct MasterFailure {
  enum class Cause : std::uint8_t {
    none,
    checksum,
    data,
    exception,
    function,
    station,
    silence,
    /// Over TCP: the slave's time-out, or the socket's own, has passed with no connection.
    slow_connection,
    unreachable,
    refused,
    lost,
    /// Fields of the TCP header.
    transaction,
    protocol,
    length,
  };

  Cause cause = Cause::none;
  int exception = 0;

  bool operator==(const MasterFailure&) const = default;
};

struct NumberedPorts;

class Communication {
 public:
  virtual Sockets& sockets() = 0;

  /// Whether there is such a serial port, with no other job than the free protocol.
  virtual bool is_free(std::size_t port) const = 0;
  /// Returns when the last byte will have gone.
  virtual Duration send(std::size_t port, std::span<const std::uint8_t> bytes, Duration now) = 0;
  /// Nothing until they fill `room`, or the line has gone quiet after them.
  virtual std::size_t receive(std::size_t port, std::span<std::uint8_t> room, Duration now) = 0;

  /// Nothing if the project gives it no link.
  virtual std::optional<LinkParameters> link_parameters() const = 0;
  /// False if the project has fixed them.
  virtual bool set_link_parameters(const LinkParameters& parameters) = 0;

  /// They last as long as the program's variables do.
  virtual NumberedPorts& numbered(Cpu& cpu) = 0;
  /// Starts a port's links as they are now set, or ends them; nothing happens if they are so already. Returns
  /// whether they run, which they cannot on a serial port that the project has given another job.
  virtual bool run_links(std::size_t port, bool is_wanted) = 0;
  virtual MasterFailure link_failure(std::size_t port, int number) const = 0;

 protected:
  Communication() = default;
  ~Communication() = default;
};

}  // namespace hashigo
