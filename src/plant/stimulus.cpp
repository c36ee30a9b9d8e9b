// The part of Plant that takes what is done to it from outside.

#include "plant/plant.hpp"
#include "text/problem.hpp"

namespace hashigo {
namespace {

Answer answer_from(Plc& plc, const Server& server, ByteView request, Manner manner) {
  Answer answer = server.serve(plc.memory(), request, manner);
  plc.obey(answer.remote);
  plc.hold_forces();
  return answer;
}

}  // namespace

void require_forceable(const PlantValue& value) {
  if (value.is_outside)
    throw Problem("{} is no value of the PLC, so it cannot be forced: set it", value.name);
}

Answer Plant::serve(std::size_t index, const std::shared_ptr<const Server>& server, ByteView request,
                    Manner manner) {
  Answer answer = answer_from(plc(index), *server, request, manner);
  if (witness_.pointer != nullptr && (answer.written.size > 0 || answer.remote != Remote::none)) {
    witness_.pointer->note(
        stimulus::Request{index, server, {request.begin(), request.end()}, answer.written, answer.remote});
  }
  return answer;
}

void Plant::apply(const Stimulus& change) {
  using namespace stimulus;
  std::visit(Overloaded{
                 [&](const Write& one) { write(one); },
                 [&](const stimulus::Force& one) {
                   require_forceable(one.target);
                   ValueRef own = one.target;
                   if (stations_.size() > 1) own.name.erase(0, own.name.find('/') + 1);
                   plc(one.target.station).force({std::move(own), one.value});
                 },
                 [&](const Release& one) { plc(one.station).release(one.name); },
                 [&](const Operation& one) { operate(one.action, one.station); },
                 [&](const Request& one) { answer_from(plc(one.station), *one.server, one.bytes, {}); },
                 [&](const Characters& one) { send(one.bus, one.bytes, one.read_only); },
                 [&](const Delivery& one) { plc(one.station).ports().ethernet.expect(one.packet); },
                 [&](const Stall& one) { skip_until(one.until); },
                 [&](const Reload& one) {
                   plc(one.station).reload(one.program);
                   if (one.finish) one.finish(plc(one.station));
                   // So that the observer finds its values again before anyone asks where they are.
                   settle();
                 },
             },
             change);
  if (witness_.pointer != nullptr) witness_.pointer->note(change);
}

}  // namespace hashigo
