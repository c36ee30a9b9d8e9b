// LeadStudio's blocks for the serial free protocol, TCP, UDP and the N:N link.

#include <algorithm>

#include "instructions/block.hpp"
#include "instructions/communication.hpp"
#include "instructions/hardware.hpp"

namespace hashigo::blocks {
namespace {

using IpText = std::array<char, 16>;

/// The pins of the blocks that send and receive. Each declares those that it has.
struct Job : Handshake {
  std::int16_t socket = 0;
  std::uint16_t port = 0;
  std::uint16_t size = 0;
  std::uint16_t count = 0;
  Offset data = 0;
  IpText address{};
  std::int64_t end = 0;

  bool starts() {
    const bool is_new = Handshake::starts();
    if (is_new) count = 0;
    return is_new;
  }

  using Handshake::finish;
  void finish(const SocketResult& result) {
    count = static_cast<std::uint16_t>(result.count);
    finish(static_cast<int>(result.error));
  }
};

Communication& ports(Context context) { return context.cpu.hardware->communication(); }

/// Empty unless it lies within the variables or the registers.
std::span<std::uint8_t> buffer(Context context, const Job& job) {
  if (!operations::is_reachable(context.cpu.model, context.variables, job.data, job.size)) return {};
  return {context.cpu.memory.at(job.data), job.size};
}

std::optional<std::uint32_t> ip_of(const IpText& text) {
  return Endpoint::parse_ip({text.begin(), std::find(text.begin(), text.end(), '\0')});
}

constexpr int port_not_free = 1;
constexpr int bad_buffer = 2;

bool has_serial_mistake(Context context, Job& job) {
  const int mistake = !ports(context).is_free(job.port) ? port_not_free
                      : buffer(context, job).empty()    ? bad_buffer
                                                        : 0;
  if (mistake != 0) job.finish(mistake);
  return mistake != 0;
}

void serial_send(Context context, Job& job) {
  if (job.starts() && !has_serial_mistake(context, job))
    job.end = ports(context).send(job.port, buffer(context, job), context.cpu.now).count();
  if (job.busy == 0) return;
  if (context.cpu.now.count() < job.end) return context.cpu.wake_at(Duration{job.end});
  job.finish({.count = job.size});
}

void serial_receive(Context context, Job& job) {
  job.starts();
  if (job.busy == 0 || has_serial_mistake(context, job)) return;
  if (const std::size_t count = ports(context).receive(job.port, buffer(context, job), context.cpu.now))
    job.finish({.count = count});
}

/// It is busy for one call, as it cannot be over at once on the hardware.
template <bool is_datagram>
void socket_send(Context context, Job& job) {
  if (!job.starts()) {
    if (job.busy != 0) job.finish(0);
    return;
  }
  const auto bytes = buffer(context, job);
  const auto ip = ip_of(job.address);
  if (bytes.empty()) return job.finish({SocketError::bad_pointer});
  if (is_datagram && (!ip || job.port == 0)) return job.finish({SocketError::bad_address});
  const SocketResult result = ports(context).sockets().send(
      job.socket, bytes, is_datagram ? std::optional(Endpoint{ip.value_or(0), job.port}) : std::nullopt);
  if (result.error != SocketError::none) return job.finish(result);
  job.count = job.size;
}

template <bool is_datagram>
void socket_receive(Context context, Job& job) {
  job.starts();
  if (job.busy == 0) return;
  const auto room = buffer(context, job);
  if (room.empty()) return job.finish({SocketError::bad_pointer});
  const SocketResult result = ports(context).sockets().receive(job.socket, room, is_datagram);
  if (result.error == SocketError::none && result.count == 0) return;
  job.finish(result);
  job.address = {};
  result.peer.ip_text().copy(job.address.data(), job.address.size() - 1);
  job.port = result.peer.port;
}

/// The pins of the blocks that hold a socket while they are enabled.
struct Holder {
  Bool enable = 0;
  Bool connected = 0;
  Bool valid = 0;
  Bool error = 0;
  std::int16_t code = 0;
  std::int16_t socket = 0;
  std::uint16_t port = 0;
  IpText address{};
};

/// After an error it tries again only once Enable has been off.
template <SocketKind kind>
void hold_socket(Context context, Holder& pins) {
  Sockets& sockets = ports(context).sockets();
  SocketResult result;
  if (pins.enable != 0) {
    if (pins.error != 0) return;
    if (pins.socket == 0) {
      const auto ip = kind != SocketKind::client && pins.address.front() == '\0' ? 0 : ip_of(pins.address);
      result = ip && pins.port != 0 ? sockets.open(kind, {*ip, pins.port}, context.cpu.now)
                                    : SocketResult{SocketError::bad_address};
      pins.socket = static_cast<std::int16_t>(result.count);
    }
    if (pins.socket != 0) result = sockets.status(pins.socket);
  }
  pins.code = static_cast<std::int16_t>(result.error);
  pins.error = pins.code != 0 ? 1 : 0;
  pins.valid = pins.enable != 0 && pins.error == 0 ? 1 : 0;
  pins.connected = result.is_connected ? 1 : 0;
  if (pins.valid == 0 && pins.socket != 0) sockets.close(std::exchange(pins.socket, 0));
}

struct LinkJob : Handshake {
  std::uint8_t protocol = 0;
  std::uint8_t station = 0;
  std::uint8_t slaves = 0;
  std::uint8_t mode = 0;
  std::int16_t timeout = LinkParameters{}.timeout;
  std::uint8_t retries = LinkParameters{}.retries;
};

constexpr int no_link = 1;
constexpr int not_saved = 2;

int get_link(Communication& ports, LinkJob& pins) {
  const auto own = ports.link_parameters();
  if (!own) return no_link;
  std::tie(pins.protocol, pins.station, pins.slaves, pins.mode, pins.timeout, pins.retries) =
      std::tie(own->protocol, own->station, own->slaves, own->mode, own->timeout, own->retries);
  return 0;
}

int set_link(Communication& ports, LinkJob& pins) {
  if (!ports.link_parameters()) return no_link;
  const bool is_master = pins.protocol == LinkParameters::master;
  const bool is_slave = pins.protocol == LinkParameters::slave;
  const std::array mistakes{pins.protocol > LinkParameters::slave,
                            pins.station > (is_master ? 0 : 31) || (is_slave && pins.station == 0),
                            pins.slaves > 31 || (is_master && pins.slaves == 0),
                            pins.mode > 3,
                            pins.timeout < 5 || pins.timeout > 6000,
                            pins.retries > 10};
  if (const auto* found = std::find(mistakes.begin(), mistakes.end(), true); found != mistakes.end())
    return not_saved + 1 + static_cast<int>(found - mistakes.begin());
  return ports.set_link_parameters(
             {pins.protocol, pins.station, pins.slaves, pins.mode, pins.timeout, pins.retries})
             ? 0
             : not_saved;
}

template <int (*work)(Communication&, LinkJob&)>
void link_job(Context context, LinkJob& pins) {
  if (pins.starts()) pins.finish(work(ports(context), pins));
}

/// `inputs` stand between Execute and Data, and `outputs` before the count.
Pins job_pins(const Pins& inputs, TypeName codes, std::string_view count, const Pins& outputs = {}) {
  Pins pins{in("Execute", "BOOL", &Job::execute)};
  pins.insert(pins.end(), inputs.begin(), inputs.end());
  pins.insert(pins.end(), {in("Data", "POINTER TO BYTE", &Job::data), in("Size", "UINT", &Job::size),
                           out("Done", "BOOL", &Job::done), out("Busy", "BOOL", &Job::busy),
                           out("Error", "BOOL", &Job::error), out("ErrorID", codes, &Job::code)});
  pins.insert(pins.end(), outputs.begin(), outputs.end());
  pins.insert(pins.end(), {out(count, "UINT", &Job::count), own("was_executing", "BOOL", &Job::was_executing),
                           own("end", "LINT", &Job::end)});
  return pins;
}

Pins holder_pins(std::string_view status) {
  return {in("Enable", "BOOL", &Holder::enable),  in("Address", "STRING(15)", &Holder::address),
          in("Port", "UINT", &Holder::port),      out(status, "BOOL", &Holder::connected),
          out("Valid", "BOOL", &Holder::valid),   out("Error", "BOOL", &Holder::error),
          out("ErrorID", "ERRNO", &Holder::code), out("Socket", "INT", &Holder::socket)};
}

Pins link_pins(Section values) {
  return {in("xExecute", "BOOL", &LinkJob::execute),
          out("xDone", "BOOL", &LinkJob::done),
          out("xBusy", "BOOL", &LinkJob::busy),
          out("xError", "BOOL", &LinkJob::error),
          out("nErrorID", "LS_NNBus_ErrorID", &LinkJob::code),
          pin(values, "byNNProtocol", "BYTE", &LinkJob::protocol),
          pin(values, "byStation", "BYTE", &LinkJob::station),
          pin(values, "bySlaveNum", "BYTE", &LinkJob::slaves),
          pin(values, "byMode", "BYTE", &LinkJob::mode),
          pin(values, "iTimeOut", "INT", &LinkJob::timeout),
          pin(values, "byRetryNum", "BYTE", &LinkJob::retries),
          own("was_executing", "BOOL", &LinkJob::was_executing)};
}

}  // namespace

std::vector<Block> communication() {
  const auto port = in("Port", "UINT", &Job::port);
  const auto socket = in("Socket", "INT", &Job::socket);
  return {
      block<Job, serial_send>("Serial_Send", "Sends bytes on a serial port",
                              job_pins({port}, "SERIAL_ERRID", "SentSize")),
      block<Job, serial_receive>("Serial_Receive", "Waits for a message on a serial port",
                                 job_pins({port}, "SERIAL_ERRID", "ReceivedSize")),
      block<Holder, hold_socket<SocketKind::client>>("TCP_ClientConnect", "Connects to a server",
                                                     holder_pins("Connected")),
      block<Holder, hold_socket<SocketKind::server>>("TCP_ServerAccept", "Waits for one client",
                                                     holder_pins("Connected")),
      block<Job, socket_send<false>>("TCP_Send", "Sends bytes on a connection",
                                     job_pins({socket}, "ERRNO", "SentSize")),
      block<Job, socket_receive<false>>("TCP_Receive", "Waits for bytes on a connection",
                                        job_pins({socket}, "ERRNO", "ReceivedSize")),
      block<Holder, hold_socket<SocketKind::datagram>>("UDP_Bind", "Opens a UDP port", holder_pins("Status")),
      block<Job, socket_send<true>>(
          "UDP_Send", "Sends a datagram",
          job_pins({in("Address", "STRING(15)", &Job::address), port, socket}, "ERRNO", "SentSize")),
      block<Job, socket_receive<true>>(
          "UDP_Receive", "Waits for a datagram",
          job_pins({socket}, "ERRNO", "ReceivedSize",
                   {out("Address", "STRING(15)", &Job::address), out("Port", "UINT", &Job::port)})),
      block<LinkJob, link_job<get_link>>("LS_Get_NN_Param", "Reads the settings of the N:N link",
                                         link_pins(Section::output)),
      block<LinkJob, link_job<set_link>>("LS_Set_NN_Param", "Changes the settings of the N:N link",
                                         link_pins(Section::input)),
  };
}

}  // namespace hashigo::blocks
