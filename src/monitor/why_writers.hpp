// The statements that can write a bit, what each did to it in the last scan, and which had the last word.
#pragma once

#include "monitor/why_skipped.hpp"

namespace hashigo::monitor {

struct Writer {
  /// What it did to the bit. For an applied instruction or Structured Text, the value is not known.
  enum class Result : std::uint8_t { nothing, off, on, some_value };

  StatementIndex statement = 0;
  const Instances::Entry* instance = nullptr;
  review::Effect effect = review::Effect::any;
  /// 0 if it did not run.
  ScanTrace::Turn turn = 0;
  /// For one with an index: the run in which that led to the bit, if there was one.
  const ScanTrace::Visit* visit = nullptr;
  /// Its index leads to something else.
  bool is_elsewhere = false;
  Result result = Result::nothing;
  /// It has no part in the bit's state, as an RST with no power has none in a bit that is off.
  bool is_idle = false;

  bool disagrees_with(bool is_on) const { return result == (is_on ? Result::off : Result::on); }
};

class WriterSearch {
 public:
  WriterSearch(const Atlas& atlas, const ScanTrace& trace, const Memory& memory)
      : atlas_(atlas), program_(atlas.program()), trace_(trace), memory_(memory) {}

  /// The last to write the bit before that turn comes first, and the idle ones last.
  std::vector<Writer> writers_of(const ValueRef& bit, bool is_on, ScanTrace::Turn before) const;
  /// In the run that counts for that writer.
  std::vector<std::uint8_t> probes_for(const Writer& writer) const;
  /// Whether it is a pulse instruction that has power, and has had it since an earlier scan.
  bool is_spent(const Writer& writer) const;
  /// Only a line of a list, or the first statement of a line of Structured Text, has a probe.
  StatementIndex head_of(StatementIndex index) const;

 private:
  void add_indexed(std::vector<Writer>& writers, const ValueRef& bit) const;
  bool has_power(const Writer& writer) const;
  bool had_edge(const Writer& writer) const;
  Writer::Result result_of(const Writer& writer, bool is_on) const;

  const Atlas& atlas_;
  const Program& program_;
  const ScanTrace& trace_;
  const Memory& memory_;
};

}  // namespace hashigo::monitor
