// The first test holds the examples of the Modbus Application Protocol Specification V1.1b3.

#include <fmt/core.h>

#include "protocols/modbus_tcp.hpp"
#include "scenario/byte_text.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {
namespace {

struct Slave {
  explicit Slave(const char* model, const char* map = "", bool lift_limits = false)
      : plc(plc_of("END", model)), slave(plc.model(), plc.model().modbus_map(map), lift_limits) {}

  std::string ask(std::string_view request) {
    const Answer answer = slave.serve(plc.memory(), parse_bytes(request), {.verbose = true});
    logged = answer.account;
    return hex_dump(answer.reply);
  }

  Plc plc;
  modbus::Slave slave;
  std::string logged;
};

}  // namespace

TEST_CASE("the specification's examples get its replies") {
  Slave station("leadshine-sc2", "mode2", true);
  set(station.plc, "K5M19=H56BCD K6M196=H35DBAC D107=555 D109=100 D8=10");
  CHECK(station.ask("01 00 13 00 13") == "01 03 CD 6B 05");
  CHECK(station.ask("02 00 C4 00 16") == "02 03 AC DB 35");
  CHECK(station.ask("03 00 6B 00 03") == "03 06 02 2B 00 00 00 64");
  CHECK(station.ask("04 00 08 00 01") == "04 02 00 0A");
  CHECK(station.ask("05 00 AC FF 00") == "05 00 AC FF 00");
  CHECK(get(station.plc, "M172") == 1);
  CHECK(station.ask("06 00 01 00 03") == "06 00 01 00 03");
  CHECK(get(station.plc, "D1") == 3);
  CHECK(station.ask("0F 00 13 00 0A 02 CD 01") == "0F 00 13 00 0A");
  CHECK(station.ask("10 00 01 00 02 04 00 0A 01 02") == "10 00 01 00 02");
  CHECK(get(station.plc, "D1:u32") == 0x0102000A);

  set(station.plc, "D4=H12");
  CHECK(station.ask("16 00 04 00 F2 00 25") == "16 00 04 00 F2 00 25");
  CHECK(get(station.plc, "D4") == 0x17);
  set(station.plc, "D3=HFE D4=HACD D5=1 D6=3 D7=HD D8=HFF");
  CHECK(station.ask("17 00 03 00 06 00 0E 00 03 06 00 FF 00 FF 00 FF") ==
        "17 0C 00 FE 0A CD 00 01 00 03 00 0D 00 FF");
  CHECK(get(station.plc, "D16") == 0xFF);
}

TEST_CASE("function 23 writes before it reads, and writes nothing if it cannot read") {
  Slave station("kewei-lp2", "", true);
  CHECK(station.ask("17 10 00 00 01 10 00 00 01 02 12 34") == "17 02 12 34");
  CHECK(station.ask("17 00 00 00 01 10 00 00 01 02 00 00") == "97 02");
  CHECK(get(station.plc, "D0") == 0x1234);
}

TEST_CASE("function 15 touches exactly the bits asked for") {
  Slave station("kewei-lp2");
  CHECK(station.ask("0F 00 03 00 03 01 FF") == "0F 00 03 00 03");
  CHECK(get(station.plc, "K4M0") == 0b111000);
  set(station.plc, "K4M0=HFFFF");
  station.ask("0F 00 03 00 09 02 00 00");
  CHECK(get(station.plc, "K4M0") == 0xF007);
  CHECK(station.ask("01 00 00 00 02") == "01 01 03");
}

TEST_CASE("each model refuses with its own exception codes, and changes nothing") {
  struct Row {
    const char* request;
    const char* kewei;
    const char* leadshine;
  };
  const std::vector<Row> table{
      {"07", "87 01", "87 01"},
      {"2B 0E 01 00", "AB 01", "AB 01"},
      {"16 10 00 00 00 00 01", "96 01", "96 01"},
      {"17 10 00 00 01 10 00 00 01 02 00 01", "97 01", "97 01"},
      {"03 0F FF 00 01", "83 02", "83 02"},
      {"01 FF FF 00 02", "81 02", "81 02"},
      {"03 10 00 00 00", "83 04", "83 03"},
      {"03 10 00 00 7E", "83 04", "83 03"},
      {"01 00 00 07 D1", "81 04", "81 03"},
      {"01 05 FF 00 02", "81 04", "81 02"},
      {"0F 05 FF 00 02 01 03", "8F 04", "8F 02"},
      {"10 10 00 00 00 00", "90 04", "90 03"},
      {"10 10 00 00 02 02 00 01", "90 03", "90 03"},
      {"10 10 00 00 02 04 00 01", "90 03", "90 03"},
      {"0F 00 00 00 09 01 FF", "8F 03", "8F 03"},
      {"03 10 00", "83 03", "83 03"},
      {"06 10 00 00 01 00", "86 03", "86 03"},
  };
  Slave kewei("kewei-lp2");
  Slave leadshine("leadshine-sc2");
  const Memory before = kewei.plc.memory();
  for (const Row& row : table) {
    INFO(row.request);
    CHECK(kewei.ask(row.request) == row.kewei);
    CHECK(leadshine.ask(row.request) == row.leadshine);
  }
  CHECK(kewei.ask("05 00 00 00 01") == "85 03");
  CHECK(kewei.plc.memory() == before);
  CHECK(leadshine.ask("05 08 00 00 01") == "05 08 00 00 01");
  CHECK(get(leadshine.plc, "M0") == 1);
}

TEST_CASE("a Kewei takes 32 registers or 200 bits, unless the limits are lifted") {
  Slave station("kewei-lp2");
  CHECK(station.ask("03 10 00 00 20").starts_with("03 40"));
  CHECK(station.ask("01 00 00 00 C8").starts_with("01 19"));
  CHECK(station.ask("01 00 00 00 C9") == "81 04");
  CHECK(station.ask("03 10 00 00 21") == "83 04");
  CHECK_SAYS(station.logged, "takes 1 to 32 registers");
  CHECK_SAYS(station.logged, "--no-modbus-limits");
  CHECK(Slave("kewei-lp2", "", true).ask("03 10 00 00 7D").starts_with("03 FA"));
  CHECK(Slave("leadshine-sc2").ask("03 10 00 00 7D").starts_with("03 FA"));
}

TEST_CASE("a 32-bit counter has one address and two registers, low word first") {
  Slave station("kewei-lp2");
  set(station.plc, "CN201=H12345678 CN202=-2");
  CHECK(station.ask("03 3F 01 00 04") == "03 08 56 78 12 34 FF FE FF FF");
  CHECK(station.logged == "read CN201..CN202");
  CHECK(station.ask("10 3F 37 00 02 04 00 01 00 02") == "10 3F 37 00 02");
  CHECK(get(station.plc, "CN255") == 0x20001);
  CHECK(station.ask("03 3F 37 00 04") == "83 04");
  CHECK(station.ask("03 3F 00 00 01") == "83 03");
  CHECK(station.ask("06 3F 00 00 01") == "86 03");
}

TEST_CASE("an input that is written stays so") {
  Slave station("kewei-lp2");
  station.ask("05 40 08 FF 00");
  station.plc.scan();
  station.plc.power_cycle();
  station.plc.scan();
  CHECK(get(station.plc, "X10") == 1);
  CHECK(station.ask("02 40 FF 00 01") == "02 01 00");
}

TEST_CASE("requests are described by device name, and wrong offsets explained") {
  Slave station("kewei-lp2");
  station.ask("03 10 64 00 04");
  CHECK(station.logged == "read D100..D103");
  station.ask("0F 48 07 00 02 01 01");
  CHECK(station.logged == "write Y7..Y10 = 1 0");
  station.ask("03 00 00 00 01");
  CHECK_SAYS(station.logged, "the nearest is D0 at 4096");
  station.ask("03 0F FF 00 01");
  CHECK_SAYS(station.logged, "counts from 0 or from 1");
  station.ask("03 AC 41 00 01");
  CHECK_SAYS(station.logged, "reference 44097, it must send 4096, which is D0");
  // A client that counts from 1 sends 44096 for that reference.
  station.ask("03 AC 40 00 01");
  CHECK_SAYS(station.logged, "it looks like a reference, not an address");
  CHECK_SAYS(station.logged, "reference 44097, it must send 4096, which is D0 (in mbpoll, -r 4097)");
  station.ask("03 9C A4 00 01");
  CHECK_SAYS(station.logged, "no device has that reference either");
  station.ask("04 85 31 00 01");
  CHECK_SAYS(station.logged, "reference 34097, it must send 4096, which is D0");
}

TEST_CASE("TCP frames are cut by their length, and their ids echoed") {
  const Bytes two = parse_bytes("12 34 00 00 00 06 FF 03 10 00 00 01  00 02 00 00 00 06");
  Slave station("kewei-lp2");
  const modbus::TcpServer server(station.slave);
  const auto kind_of = [&](ByteView bytes) { return server.cut(bytes, {}).kind; };
  for (std::size_t size = 0; size < 12; ++size)
    CHECK(kind_of(ByteView(two).first(size)) == Cut::Kind::partial);
  const ByteView frame = ByteView(two).first(server.cut(two, {}).size);
  CHECK(hex_dump(server.serve(station.plc.memory(), frame, {}).reply) == "12 34 00 00 00 05 FF 03 02 00 00");

  CHECK(kind_of(parse_bytes("00 01 00 01 00 02 01 03")) == Cut::Kind::skipped);
  CHECK(kind_of(parse_bytes("00 01 00 00 00 01 01")) == Cut::Kind::broken);
  CHECK(kind_of(parse_bytes("00 01 00 00 00 FF")) == Cut::Kind::broken);
}

}  // namespace hashigo::test
