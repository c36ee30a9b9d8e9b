// Accepts TCP clients, up to a limit, for any protocol.
#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <functional>
#include <memory>
#include <vector>

#include "host/live.hpp"
#include "host/stream.hpp"

namespace hashigo {

bool admits(const Admission& admission, const boost::asio::ip::address& peer);
/// Of a socket that is connected. Its name is the other end's address.
StreamPtr stream_of(boost::asio::ip::tcp::socket socket);

/// One that is listening. Throws Problem.
boost::asio::ip::tcp::acceptor open_acceptor(boost::asio::io_context& io, const ListenAddress& address);

class TcpClient;

class TcpListener {
 public:
  /// At the most clients, a newcomer takes the place of the one that has been idle longest. Throws Problem.
  TcpListener(boost::asio::io_context& io, const ListenAddress& address, Admission admission, Welcome welcome,
              Report report);

  /// As it turned out: the host as a number, and the real port.
  ListenAddress address() const;
  bool is_loopback() const { return acceptor_.local_endpoint().address().is_loopback(); }
  /// From now on it closes a connection that has been silent for as long as `limit` says.
  void drop_idle(const std::function<Duration()>& limit);

 private:
  void accept();
  void admit(boost::asio::ip::tcp::socket socket);
  void forget_closed();
  void drop_longest_idle();

  boost::asio::ip::tcp::acceptor acceptor_;
  boost::asio::steady_timer retry_;
  boost::asio::steady_timer patrol_;
  Admission admission_;
  Welcome welcome_;
  Report report_;
  std::vector<std::weak_ptr<TcpClient>> clients_;
};

}  // namespace hashigo
