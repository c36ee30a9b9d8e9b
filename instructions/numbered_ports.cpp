#include "instructions/numbered_ports.hpp"

namespace hashigo {

void NumberedSocket::close(Sockets& sockets) {
  sockets.close(handle);
  *this = {settings};
}

void NumberedSocket::tend(Sockets& sockets, Duration now) {
  if (handle == 0 || !settings.is_tcp) return;
  const SocketResult status = sockets.status(handle);
  if (status.error != SocketError::none || (is_connected && !status.is_connected)) {
    close(sockets);
    error = status.error;
    return;
  }
  if (!status.is_connected) return;
  if (!std::exchange(is_connected, true)) last_traffic = now;
  const Endpoint& wanted = settings.remote;
  const bool is_stranger = !is_client && ((wanted.ip != 0 && wanted.ip != status.peer.ip) ||
                                          (wanted.port != 0 && wanted.port != status.peer.port));
  if (is_stranger || (settings.keep_time > Duration{} && now >= last_traffic + settings.keep_time))
    close(sockets);
}

void NumberedPorts::halt(Sockets& ethernet_sockets) {
  exchanges = {};
  for (auto& [number, socket] : sockets) socket.close(ethernet_sockets);
}

}  // namespace hashigo
