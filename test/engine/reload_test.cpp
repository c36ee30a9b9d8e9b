#include "host/unused_values.hpp"
#include "support/catch.hpp"
#include "support/fixtures.hpp"

namespace hashigo::test {

using namespace std::chrono_literals;

TEST_CASE("a changed program keeps devices, timers and edges, and has no first scan") {
  Plc plc = plc_of("LD M8002 / INC D0 / LD X0 / INCP D1 / OUT T0 K50 / LDP X0 / INC D2 / END");
  set(plc, "X0=1");
  plc.run_until(250ms);
  plc.reload(load_text("LD X1 / INCP D1 / LD M8002 / INC D0 / LD X0 / INCP D1 / OUT T0 K3 / LDP X0 / INC D2 "
                       "/ INC D3 / END")
                 .program);
  plc.run_until(301ms);
  for (const char* name : {"D0", "D1", "D2", "T0"}) CHECK(get(plc, name) == 1);
  CHECK(get(plc, "D3") == 0);
}

TEST_CASE("a move and a count go on through a change of program, unless their instruction goes") {
  Plant plant(plc_of("LD M8000 / DHSCS K700 C235 M0 / DPLSY K1000 K1000 Y0 / DPLSY K1000 K0 Y1 / END"));
  plant.add_wire({0, 0}, {0, 0});
  plant.run_until(400ms);
  plant.plc().reload(
      load_text("LD X7 / OUT M9 / LD M8000 / DPLSY K1000 K1000 Y0 / DHSCS K700 C235 M0 / END").program);
  plant.run_until(2s);
  const Plc& plc = plant.plc();
  CHECK(get(plc, "D8131:i32") == 1000);
  CHECK(get(plc, "CN235") == 1000);
  CHECK(get(plc, "M0") == 1);
  CHECK(get(plc, "D8141:i32") == 400);
  CHECK(get(plc, "M8216") == 0);
}

TEST_CASE("a changed program starts a PLC that has faulted afresh") {
  Plc plc = plc_of("LD M8000 / INC D200 / MOV K-1 Z0 / MOV K1 D0Z0 / END");
  plc.scan();
  REQUIRE(plc.fault());
  plc.reload(load_text("LD M8002 / INC D200 / END").program);
  plc.run_until(5ms);
  CHECK_FALSE(plc.fault());
  CHECK(get(plc, "D200") == 2);
}

TEST_CASE("latches carry to a new PLC what a power cut keeps, whatever its program") {
  const std::string rungs =
      "LD X0 / OUT T250 K99 / OUT C100 K9 / PLS M1024 / LD M1024 / INC D200 / INC D0 / END";
  Plc before = plc_of(rungs);
  set(before, "X0=1 CN200=-70000 S500=1 S499=1");
  before.run_until(150ms);

  Plc after = plc_of("LD X1 / PLS M1025 / MOV K7 D9 / " + rungs);
  CHECK(UnusedValues().restore(after, latches_of(before)).empty());
  set(after, "X0=1");
  after.run_until(51ms);
  const std::vector<std::pair<const char*, int>> wanted{
      {"TN250", 2}, {"CN100", 1}, {"D200", 1}, {"D0", 0}, {"CN200", -70000}, {"S500", 1}, {"S499", 0}};
  for (const auto& [name, value] : wanted) {
    INFO(name);
    CHECK(get(after, name) == value);
  }
}

}  // namespace hashigo::test
