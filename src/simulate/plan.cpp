#include "simulate/plan.hpp"

namespace netspread {

void check_delay(const Plan& plan, std::string_view where, Warnings& warnings) {
  double least = 1, most = 0;
  for (const InducedTransition& transition : plan.process.induced) {
    if (!plan.process.infects(transition)) continue;
    plan.network().out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
      least = std::min(least, transition.strength(source, target, arc));
      most = std::max(most, transition.strength(source, target, arc));
    });
  }
  if (most > 1 + 1e-12) {
    refuse(
        "{}: with a delay, beta x infectivity x susceptibility is the chance that an attempt "
        "succeeds, but it reaches {:g}; keep it at most 1, or leave --beta out",
        where, most);
  }
  if (least >= 1 && !plan.network().weights.empty()) {
    warnings.add("weights above 0 change nothing while each attempt succeeds; lower --beta");
  }
}

}  // namespace netspread
