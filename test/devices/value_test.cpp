#include <cstring>

#include "support/catch.hpp"
#include "support/fixtures.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace hashigo::test {

TEST_CASE("typed names lie over words, low word first") {
  Plc plc = plc_of("END");
  set(plc, "d0:u32=H12345678 D2:f32=1.5 D4:f64=-2 D8:i64=-2 D12=0xFFFF D13:u16=16#8000 Z1:i32=65537");
  CHECK(get(plc, "D0") == 0x5678);
  CHECK(get(plc, "D1") == 0x1234);
  CHECK(get(plc, "D3") == 0x3FC0);
  CHECK(get(plc, "D7:u16") == 0xC000);
  CHECK(get(plc, "D11") == -1);
  CHECK(get(plc, "D12") == -1);
  CHECK(get(plc, "D13") == -32768);
  CHECK(get(plc, "V1") == 1);
}

TEST_CASE("a bit of a word and a group of bits touch nothing else") {
  Plc plc = plc_of("END");
  set(plc, "D0=H00FF D0.15=1 D0.0=0 K4M0=-1 K1M4=5 K2X6=H81");
  CHECK(get(plc, "D0:u16") == 0x80FE);
  CHECK(get(plc, "K5M0") == 0x0FF5F);
  plc.scan();
  CHECK(get(plc, "X006") == 1);
  CHECK(get(plc, "X15") == 1);
  CHECK(get(plc, "K4X0") == 0x81 << 6);
}

TEST_CASE("infinities and NaN can be typed, and have the bits that IEEE 754 gives them") {
  Plc plc = plc_of("END");
  set(plc, "D0:f32=inf D2:f32=-Infinity D4:f32=NaN D6:f32=-nan D8:f64=+INF D12:f32=7.038531e-26");
  CHECK(get(plc, "D0:u32") == 0x7F800000);
  CHECK(get(plc, "D2:u32") == 0xFF800000);
  CHECK(get(plc, "D4:u32") == 0x7FC00000);
  CHECK(get(plc, "D6:u32") == 0xFFC00000);
  CHECK(get(plc, "D8:i64") == 0x7FF0000000000000);
  // By way of a double, this one is rounded to its neighbour.
  CHECK(get(plc, "D12:u32") == 0x15AE43FD);
}

TEST_CASE("a value that is printed, saved in a file and typed again has the same bytes") {
  const auto check_round_trip = [](Type type, const void* data, std::size_t size) {
    const ValueRef value{"V", 0, type, ValueRef::Shape::whole, is_text(type) ? 20U : 0U};
    Bytes before(64);
    std::memcpy(before.data(), data, size);
    const std::string text = value.format(value.read(before.data()));
    INFO(text);
    CHECK(printable(text) == text);
    Bytes after(64);
    value.write(after.data(), value.parse(split(decode_text(text), "\n").front()));
    CHECK(after == before);
  };
  for (const std::uint32_t bits :
       {0x7F800000U, 0xFF800000U, 0x7FC00000U, 0xFFC00000U, 0x80000000U, 1U, 0x7F7FFFFFU})
    check_round_trip(Type::f32, &bits, sizeof bits);
  for (const std::uint64_t bits : {0xFFF0ULL << 48U, 0x7FF8ULL << 48U, 1ULL << 63U, 1ULL}) {
    for (const Type type : {Type::f64, Type::u64, Type::i64}) check_round_trip(type, &bits, sizeof bits);
  }
  for (int byte = 1; byte < 256; ++byte) {
    const std::string text{'a', static_cast<char>(byte), '1'};
    check_round_trip(Type::text, text.data(), text.size());
  }
  for (const std::string_view text :
       {"水位", "\xCB\xAE\xCE\xBB", "a\u00A0b\uFEFF\u200B", "it's\u3000$", "\xED\xA0\x80", "\xE6\xB0"})
    check_round_trip(Type::text, text.data(), text.size());
  for (const std::u16string_view text : {u"水\"\u3000\U0001F600",
                                         u"\xD83D"
                                         u"a\xDE00\xD83D",
                                         u"\u00A0\u0085\n"})
    check_round_trip(Type::wide_text, text.data(), 2 * text.size());
}

TEST_CASE("a wrong name or value is refused with a hint") {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"X8=1", "X7 is followed by X10"},
      {"Y179=1", "Y177 is followed by Y200"},
      {"M1536=1", "M runs from M0 to M1535"},
      {"X360=1", "X runs from X0 to X357"},
      {"R0=1", "its devices are"},
      {"X0=2", "it is 0 or 1"},
      {"D0=40000", "use D0:u16 or D0:i32"},
      {"D0=H10000", "does not fit"},
      {"D0=1.5", "whole numbers"},
      {"D0=five", "not a value"},
      {"D0:f32=1e39", "too large"},
      {"D0=nan", "whole numbers"},
      {"D0:i64=inf", "too large"},
      {"D0:f32=infinite", "not a value"},
      {"D0:i8=1", "not a type"},
      {"D7999:i32=1", "ends at D7999"},
      {"V7:i32=1", "ends at V7"},
      {"T0:i32=1", "current value is TN0"},
      {"D0.16=1", "numbered 0 to 15"},
      {"K9M0=1", "K1 to K8"},
      {"K4M1530=1", "ends at M1535"},
  };
  Plc plc = plc_of("END");
  for (const auto& one : cases) CHECK_SAYS(thrown_by([&] { set(plc, one.first); }), one.second);
}

}  // namespace hashigo::test
