#include "monitor/web_server.hpp"

#include <boost/asio/post.hpp>
#include <boost/beast/core.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>
#include <cstdio>
#include <deque>
#include <thread>

#include "host/tcp_listener.hpp"
#include "monitor/routes.hpp"

namespace hashigo::monitor {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
namespace websocket = beast::websocket;
using namespace std::chrono_literals;
using asio::ip::tcp;
using boost::system::error_code;
using Request = http::request<http::string_body>;

constexpr std::size_t most_clients = 64;
/// So many more are told why they are not served.
constexpr std::size_t most_turned_away = 16;
constexpr std::size_t longest_message = std::size_t{256} << 10U;
constexpr std::uint32_t longest_header = 16U << 10U;
constexpr auto frame_interval = 50ms;
constexpr auto patience = 10s;

/// What keeps a connection's place among the clients.
using Seat = std::shared_ptr<const int>;

/// The listener's own copy does not count.
std::size_t count_taken(const Seat& seat) { return static_cast<std::size_t>(seat.use_count()) - 1; }

/// One type for every handler, so that Beast's templates are made once.
using Done = std::function<void(error_code, std::size_t)>;

void when_due(asio::steady_timer& timer, const Awaited& awaited, const std::function<void(Outcome)>& action) {
  if (auto known = awaited()) return action(std::move(*known));
  timer.expires_after(1ms);
  timer.async_wait([&timer, awaited, action](const error_code& error) {
    if (!error) when_due(timer, awaited, action);
  });
}

/// It reads the next message only when the last one's reply has gone, and makes a frame only when it has
/// nothing to send. So nothing piles up for a slow client.
class Socket : public std::enable_shared_from_this<Socket> {
 public:
  Socket(tcp::socket socket, Seat seat, Api& api)
      : stream_(std::move(socket)),
        seat_(std::move(seat)),
        conversation_(api.converse()),
        ticks_(stream_.get_executor()),
        waiting_(stream_.get_executor()) {}

  void start(const Request& request) {
    stream_.set_option(websocket::stream_base::timeout{patience, 6 * patience, true});
    stream_.read_message_max(longest_message);
    stream_.auto_fragment(false);
    stream_.async_accept(request, [self = shared_from_this()](const error_code& error) {
      if (error) return;
      self->read();
      self->tick();
    });
  }

 private:
  struct Outgoing {
    std::string text;
    bool is_reply = false;
  };

  void close() {
    is_closed_ = true;
    error_code ignored;
    // What a slow client has not taken must not wait in the system either.
    if (!outgoing_.empty()) stream_.next_layer().set_option(tcp::socket::linger(true, 0), ignored);
    stream_.next_layer().close(ignored);
  }

  void read() {
    buffer_.clear();
    stream_.async_read(buffer_, Done([self = shared_from_this()](error_code error, std::size_t /*size*/) {
                         if (error) return self->close();
                         const Awaited reply =
                             self->conversation_->answer(beast::buffers_to_string(self->buffer_.data()));
                         when_due(self->waiting_, reply, [self](Outcome known) {
                           self->send({std::move(known.text), true});
                         });
                       }));
  }

  void send(Outgoing message) {
    outgoing_.push_back(std::move(message));
    if (outgoing_.size() == 1) write();
  }

  void write() {
    writing_since_ = std::chrono::steady_clock::now();
    stream_.async_write(asio::buffer(outgoing_.front().text),
                        Done([self = shared_from_this()](error_code error, std::size_t /*size*/) {
                          if (error) return self->close();
                          const bool was_reply = self->outgoing_.front().is_reply;
                          self->outgoing_.pop_front();
                          if (!self->outgoing_.empty()) self->write();
                          if (!was_reply) return;
                          self->read();
                          self->send_frame();
                        }));
  }

  void send_frame() {
    if (!outgoing_.empty()) return;
    if (std::string frame = conversation_->frame(); !frame.empty()) send({std::move(frame)});
  }

  void tick() {
    ticks_.expires_after(frame_interval);
    ticks_.async_wait([self = shared_from_this()](const error_code& error) {
      if (error || self->is_closed_) return;
      if (!self->outgoing_.empty() && std::chrono::steady_clock::now() - self->writing_since_ > patience)
        return self->close();
      self->send_frame();
      self->tick();
    });
  }

  websocket::stream<tcp::socket, false> stream_;
  Seat seat_;
  std::unique_ptr<Conversation> conversation_;
  asio::steady_timer ticks_;
  asio::steady_timer waiting_;
  beast::flat_buffer buffer_;
  std::deque<Outgoing> outgoing_;
  std::chrono::steady_clock::time_point writing_since_;
  bool is_closed_ = false;
};

class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, Seat seat, const Routes& routes)
      : socket_(std::move(socket)), seat_(std::move(seat)), routes_(routes), timer_(socket_.get_executor()) {}

  void read() {
    parser_.emplace();
    parser_->body_limit(longest_message);
    parser_->header_limit(longest_header);
    limit_time();
    http::async_read(socket_, buffer_, *parser_,
                     Done([self = shared_from_this()](error_code error, std::size_t /*size*/) {
                       error ? self->fail(error) : self->answer();
                     }));
  }

  /// Says why, and ends.
  void refuse(unsigned status, std::string_view message) { send(error_response(status, message), false); }

 private:
  void fail(const error_code& error) {
    const error_code ended = http::error::end_of_stream;
    if (error == http::error::body_limit || error == http::error::header_limit ||
        error == http::error::buffer_overflow) {
      refuse(413, "a request may have 256 kB, and its header 16 kB");
    } else if (error.category() == ended.category() && error != ended) {
      refuse(400, "this is not an HTTP request: " + error.message());
    }
  }

  void limit_time() {
    timer_.expires_after(patience);
    timer_.async_wait([weak = weak_from_this()](const error_code& error) {
      const auto self = weak.lock();
      // A wait whose time has come can no longer be cancelled, although the timer may have been set again.
      if (error || !self || self->timer_.expiry() > std::chrono::steady_clock::now()) return;
      error_code ignored;
      self->socket_.close(ignored);
    });
  }

  void answer() {
    const Request& request = parser_->get();
    const std::string_view site = request["Sec-Fetch-Site"];
    const bool is_link = request["Sec-Fetch-Mode"] == "navigate" && !request.target().starts_with("/api/");
    const Credentials credentials{request[http::field::host], request[http::field::origin],
                                  (site == "cross-site" || site == "same-site") && !is_link,
                                  request[http::field::authorization], request[http::field::cookie]};
    const WebResponse response = routes_.respond({request.method_string(), request.target(), request.body(),
                                                  credentials, websocket::is_upgrade(request)});
    if (!response.body)
      return std::make_shared<Socket>(std::move(socket_), std::move(seat_), routes_.api)->start(request);
    send(response, request.keep_alive());
  }

  void send(const WebResponse& response, bool goes_on) {
    response_ = {http::status::ok, 11};
    response_.set(http::field::content_type, response.type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("Content-Security-Policy",
                  "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.set("Referrer-Policy", "same-origin");
    if (!response.cookie.empty()) response_.set(http::field::set_cookie, response.cookie);
    response_.keep_alive(goes_on);
    when_due(timer_, response.body,
             [self = shared_from_this()](Outcome known) { self->write(std::move(known)); });
  }

  void write(Outcome known) {
    response_.result(known.status);
    response_.body() = std::move(known.text);
    response_.prepare_payload();
    if (parser_ && parser_->get().method() == http::verb::head) response_.body().clear();
    limit_time();
    http::async_write(socket_, response_,
                      Done([self = shared_from_this()](error_code error, std::size_t /*size*/) {
                        if (!error) self->response_.keep_alive() ? self->read() : self->drain();
                      }));
  }

  /// To close with bytes unread would reset the connection, and the client might never see why.
  void drain() {
    error_code ignored;
    socket_.shutdown(tcp::socket::shutdown_send, ignored);
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(longest_header),
                            Done([self = shared_from_this()](error_code error, std::size_t /*size*/) {
                              if (!error) self->drain();
                            }));
  }

  tcp::socket socket_;
  Seat seat_;
  const Routes& routes_;
  asio::steady_timer timer_;
  /// The parser's limits do not cover the line that starts a chunk.
  beast::flat_buffer buffer_{longest_message};
  std::optional<http::request_parser<http::string_body>> parser_;
  http::response<http::string_body> response_;
};

}  // namespace

class WebServer::Listener {
 public:
  Listener(Api& api, const Options& options, std::vector<Admission> admissions)
      : routes_{api, {}, options.files},
        admissions_(std::move(admissions)),
        acceptor_(open_acceptor(io_, *options.address)),
        endpoint_(acceptor_.local_endpoint()) {
    routes_.guard =
        Guard::of(options.address->host, port(), endpoint_.address().is_loopback(), options.token);
    accept();
  }

  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { io_.stop(); }

  void start() {
    thread_ = std::jthread([this] {
      // A large ladder is drawn while its user is still finding the browser.
      asio::post(io_, [this] { routes_.api.get("program", {}); });
      while (!io_.stopped()) serve();
    });
  }

  std::uint16_t port() const { return endpoint_.port(); }

  std::string url() const {
    const ListenAddress place{
        endpoint_.address().is_unspecified() ? "127.0.0.1" : endpoint_.address().to_string(), port()};
    return fmt::format("http://{}/{}", place.text(),
                       routes_.guard.token.empty() ? "" : "?token=" + routes_.guard.token);
  }

 private:
  /// What goes wrong for one client costs it its answer, and never the PLC its run.
  void serve() try { io_.run(); } catch (const Problem&) {
    return;
  } catch (const std::exception& error) {
    static_cast<void>(std::fputs(fmt::format("monitor: {}\n", error.what()).c_str(), stderr));
  }

  void accept() {
    acceptor_.async_accept([this](const error_code& error, tcp::socket socket) {
      if (!error) {
        accept();
        return admit(std::move(socket));
      }
      // Out of descriptors, it would fail again at once.
      retry_.expires_after(frame_interval);
      retry_.async_wait([this](const error_code& /*error*/) { accept(); });
    });
  }

  void admit(tcp::socket socket) {
    error_code ignored;
    const auto peer = socket.remote_endpoint(ignored).address();
    const auto is_met = [&](const Admission& admission) { return admits(admission, peer); };
    if (!std::ranges::all_of(admissions_, is_met)) return;
    socket.set_option(tcp::no_delay(true), ignored);
    if (count_taken(seats_) < most_clients) {
      std::make_shared<Connection>(std::move(socket), seats_, routes_)->read();
    } else if (count_taken(doorway_) < most_turned_away) {
      std::make_shared<Connection>(std::move(socket), doorway_, routes_)
          ->refuse(503, fmt::format("the monitor has {} connections, which is the limit", most_clients));
    }
  }

  Routes routes_;
  std::vector<Admission> admissions_;
  Seat seats_ = std::make_shared<const int>();
  Seat doorway_ = std::make_shared<const int>();
  asio::io_context io_{1};
  tcp::acceptor acceptor_;
  tcp::endpoint endpoint_;
  asio::steady_timer retry_{io_};
  std::jthread thread_;
};

WebServer::WebServer(Api& api, const Options& options, std::vector<Admission> admissions)
    : listener_(std::make_unique<Listener>(api, options, std::move(admissions))) {}

WebServer::~WebServer() = default;

void WebServer::start() { listener_->start(); }
std::uint16_t WebServer::port() const { return listener_->port(); }
std::string WebServer::url() const { return listener_->url(); }

}  // namespace hashigo::monitor
