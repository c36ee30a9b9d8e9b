#include "host/session.hpp"

#include "protocols/inbox.hpp"

namespace hashigo {
namespace {

/// Longer than the 16 ms for which a USB adapter holds bytes back.
constexpr std::chrono::milliseconds pause_time{20};

/// One request at a time: the next is not looked at until this one's reply has gone. So replies keep their
/// order, and a client that stops reading holds up only itself. If the client goes, what it has sent is still
/// carried out: its last write may release a button.
class Session : public std::enable_shared_from_this<Session> {
 public:
  Session(boost::asio::io_context& io, LivePlc& plc, std::shared_ptr<const Server> server, StreamPtr stream,
          std::string_view port, std::uint64_t& requests)
      : plc_(plc),
        server_(std::move(server)),
        stream_(std::move(stream)),
        name_(fmt::format("{} {}", port, stream_->name)),
        requests_(requests),
        pause_(io),
        delay_(io) {}

  void go_on() {
    for (is_busy_ = false; !is_busy_;) {
      const auto [cut, frame] = inbox_.next(*server_);
      if (cut.complaint != nullptr) plc_.tell(name_, cut.complaint, true);
      if (cut.kind == Cut::Kind::partial) return receive();
      is_busy_ = cut.kind != Cut::Kind::skipped;
      if (cut.kind == Cut::Kind::request) serve(frame);
    }
  }

 private:
  void receive() {
    if (inbox_.awaits_pause()) await_pause();
    if (std::exchange(is_reading_, true)) return;
    stream_->read([self = shared_from_this()](ByteView bytes) {
      if (bytes.empty()) return;
      self->inbox_.add(bytes);
      self->is_reading_ = false;
      ++self->reads_;
      if (!self->is_busy_) self->go_on();
    });
  }

  void await_pause() {
    pause_.expires_after(pause_time);
    pause_.async_wait([weak = weak_from_this(), reads = reads_](const boost::system::error_code& error) {
      const auto self = weak.lock();
      if (error || !self || self->reads_ != reads) return;
      self->inbox_.pause();
      if (!self->is_busy_) self->go_on();
    });
  }

  void serve(const Bytes& request) {
    if (!plc_.claim_bits(server_->bits_written(request)))
      return plc_.confirm(Extent{},
                          [self = shared_from_this(), request](bool /*is_stored*/) { self->serve(request); });
    ++requests_;
    Answer answer = plc_.serve(server_, request, name_);
    if (answer.written.size == 0 && answer.remote == Remote::none)
      return send(std::move(answer.reply), answer.delay);
    // The program sees a write before the client can follow it with another.
    plc_.confirm(answer.written, [self = shared_from_this(), answer](bool is_stored) {
      if (!is_stored) self->plc_.tell(self->name_, unstored_write, true);
      self->send(is_stored ? answer.reply : answer.failure, answer.delay);
    });
  }

  void send(Bytes reply, Duration delay) {
    if (delay == Duration{})
      return stream_->write(std::move(reply), [self = shared_from_this()] { self->go_on(); });
    delay_.expires_after(delay);
    delay_.async_wait([self = shared_from_this(), reply = std::move(reply)](
                          const boost::system::error_code& /*error*/) { self->send(reply, {}); });
  }

  LivePlc& plc_;
  std::shared_ptr<const Server> server_;
  StreamPtr stream_;
  std::string name_;
  std::uint64_t& requests_;
  boost::asio::steady_timer pause_;
  boost::asio::steady_timer delay_;
  Inbox inbox_;
  std::size_t reads_ = 0;
  bool is_reading_ = false;
  /// With a request, or for good.
  bool is_busy_ = false;
};

}  // namespace

void start_session(boost::asio::io_context& io, LivePlc& plc, std::shared_ptr<const Server> server,
                   StreamPtr stream, std::string_view port, std::uint64_t& requests) {
  std::make_shared<Session>(io, plc, std::move(server), std::move(stream), port, requests)->go_on();
}

}  // namespace hashigo
