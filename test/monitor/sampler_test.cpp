#include "monitor/sampler.hpp"

#include "support/catch.hpp"
#include "support/fixtures.hpp"

namespace hashigo::test {

TEST_CASE("past its limit, a chart cuts all its values at the same scan") {
  Plant plant(plc_of("LD M8000 / INC D0 / LD>= D0 K5 / OUT M0 / LD>= D0 K95 / OUT M1 / END"));
  monitor::Sampler sampler(0, {"D0", "M0", "M1"}, 23);
  for (ScanNumber scan = 1; scan <= 100; ++scan) {
    plant.scan();
    sampler.sample(plant, scan);
  }
  using Changes = std::vector<std::pair<ScanNumber, std::int64_t>>;
  std::vector<Changes> kept;
  for (const monitor::Signal& signal : sampler.take()) {
    kept.emplace_back();
    for (const auto& change : signal.changes)
      kept.back().emplace_back(change.scan, std::get<std::int64_t>(change.value));
  }
  // The bits take three of the changes, which leaves twenty scans of the counter.
  CHECK(kept[0].size() == 20);
  CHECK(kept[0].front() == Changes::value_type{81, 81});
  CHECK(kept[1] == Changes{{81, 1}});
  CHECK(kept[2] == Changes{{81, 0}, {95, 1}});
}

}  // namespace hashigo::test
