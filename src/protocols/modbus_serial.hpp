// Modbus on a serial line: RTU and ASCII frames, and the slaves that find theirs among the rest.
#pragma once

#include "protocols/modbus_slave.hpp"

namespace hashigo::modbus {

inline constexpr int broadcast = 0;
/// The time that a master gives its slaves to carry out a broadcast.
inline constexpr Duration broadcast_pause = std::chrono::milliseconds{100};
inline constexpr std::size_t longest_rtu_frame = 256;

void append_crc(Bytes& frame);
bool has_good_crc(ByteView frame);
Bytes rtu_frame(int station, ByteView pdu);
/// What is between the station and the CRC.
inline ByteView rtu_pdu(ByteView frame) { return frame.subspan(1, frame.size() - 3); }
/// How long the reply that starts with these bytes is, or at least is; 0 if its function is unknown.
std::size_t rtu_reply_size(ByteView start);
inline bool is_whole_rtu_reply(ByteView bytes) {
  return bytes.size() == rtu_reply_size(bytes) && has_good_crc(bytes);
}

Bytes ascii_frame(int station, ByteView pdu);
/// The station and the protocol data unit of what runs from a colon to a line feed. Empty if it is unsound.
Bytes ascii_content(ByteView frame);

/// It finds frames by their length and CRC, not by the silence between them, which USB adapters and sockets
/// do not keep. A pause only makes it look past bytes that are no frame.
class RtuServer final : public Server {
 public:
  RtuServer(Slave slave, int station) : slave_(std::move(slave)), station_(station) {}

  Cut cut(ByteView received, Pauses pauses) const override;
  Answer serve(Memory& memory, ByteView request, Manner manner) const override;
  Extent bits_written(ByteView request) const override;

 private:
  struct Fit {
    /// Of the whole frame that the bytes start with, if they do.
    std::size_t size = 0;
    bool may_grow = false;
  };

  bool is_addressed(ByteView frame) const { return frame[0] == station_ || frame[0] == broadcast; }
  Fit fit(ByteView bytes) const;
  bool is_odd_request(ByteView bytes) const;
  bool holds_only_frames(ByteView bytes) const;
  Cut take(ByteView frame) const;

  Slave slave_;
  int station_;
};

class AsciiServer final : public Server {
 public:
  AsciiServer(Slave slave, int station) : slave_(std::move(slave)), station_(station) {}

  Cut cut(ByteView received, Pauses pauses) const override;
  Answer serve(Memory& memory, ByteView request, Manner manner) const override;
  Extent bits_written(ByteView request) const override;

 private:
  Slave slave_;
  int station_;
};

}  // namespace hashigo::modbus
