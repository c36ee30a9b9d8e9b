#include "plant/history.hpp"

#include <algorithm>

namespace hashigo {
namespace {

/// The rest is for stimuli, and for what the sizes leave out.
constexpr std::size_t most_in_copies = History::most_bytes / 2;
constexpr std::size_t most_counted = History::most_bytes / 8 * 7;
constexpr std::size_t most_in_stimuli = History::most_bytes / 16;
/// A copy must cost little beside the scans between two, so a PLC with more memory is copied less often.
constexpr ScanNumber fewest_scans = 1000;
constexpr std::size_t bytes_kept_for_each_scan = 128;

std::size_t size_of(const Plant& plant) {
  constexpr std::size_t surroundings = 4096;
  constexpr std::size_t each_value = 512;
  std::size_t size = sizeof plant + plant.count_scheduled() * each_value;
  for (const Station& station : plant.stations()) {
    size += sizeof station + station.plc.state().memory.size() + surroundings +
            station.outside_values().size() * each_value;
  }
  return size;
}

/// Twice its own, for the room that a growing list keeps free.
std::size_t size_of(const Stimulus& change) {
  return 2 * sizeof(std::pair<ScanNumber, Stimulus>) +
         std::visit(Overloaded{[](const stimulus::Request& one) { return one.bytes.size(); },
                               [](const stimulus::Characters& one) { return one.bytes.size(); },
                               [](const stimulus::Delivery& one) { return one.packet.bytes.size(); },
                               [](const stimulus::Restart& one) { return size_of(*one.plant); },
                               [](const auto& /*other*/) { return std::size_t{0}; }},
                    change);
}

}  // namespace

Plant Excerpt::replay(const std::function<void(Plant&, ScanNumber)>& visit) const {
  Plant plant = *chapters.front()->start;
  ScanNumber scan = chapters.front()->scan;
  visit(plant, scan);
  const auto run_to = [&](ScanNumber end) {
    while (scan < std::min(end, last)) {
      plant.scan();
      visit(plant, ++scan);
    }
  };
  for (const auto& chapter : chapters) {
    for (const auto& [after, stimulus] : chapter->stimuli) {
      run_to(after);
      if (scan < last) plant.apply(stimulus);
    }
  }
  run_to(last);
  return plant;
}

void History::start_afresh() {
  chapters_.clear();
  bytes_ = 0;
  open_chapter();
}

void History::forget_oldest() {
  bytes_ -= chapters_.front()->bytes;
  chapters_.pop_front();
}

void History::open_chapter() {
  const std::size_t size = size_of(plant_);
  const auto copies = static_cast<std::int64_t>(most_in_copies / size);
  if (copies < 3) {
    next_time_ = never;
    return;
  }
  next_scan_ =
      scans_ + std::max<ScanNumber>(fewest_scans, size / plant_.stations().size() / bytes_kept_for_each_scan);
  next_time_ = plant_.now() + length / std::min<std::int64_t>(copies - 2, 60);
  while (chapters_.size() > 1 && chapters_[1]->start->now() <= plant_.now() - length) forget_oldest();
  while (!chapters_.empty() && bytes_ + size + most_in_stimuli > most_counted) forget_oldest();
  chapters_.push_back(
      std::make_shared<Chapter>(Chapter{std::make_shared<const Plant>(plant_), scans_, {}, size}));
  bytes_ += size;
}

void History::note(const Stimulus& stimulus) {
  if (std::holds_alternative<stimulus::Reload>(stimulus)) return start_afresh();
  if (chapters_.empty()) return;
  Chapter& open = *chapters_.back();
  open.stimuli.emplace_back(scans_, stimulus);
  open.bytes += size_of(stimulus);
  bytes_ += size_of(stimulus);
  if (open.bytes > size_of(*open.start) + most_in_stimuli) open_chapter();
}

Excerpt History::excerpt(ScanNumber from, ScanNumber to) const {
  Excerpt part{.last = std::clamp(to, first(), scans_)};
  from = std::clamp(from, first(), part.last);
  for (const auto& chapter : chapters_) {
    if (chapter->scan >= part.last) break;
    if (chapter->scan < from) part.chapters.clear();
    // The last one is still growing.
    part.chapters.push_back(chapter == chapters_.back() ? std::make_shared<Chapter>(*chapter) : chapter);
  }
  return part;
}

}  // namespace hashigo
