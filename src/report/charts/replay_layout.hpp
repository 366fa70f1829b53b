// Where the replay puts its nodes. Distances in hops say nothing on a dense network, so there it
// goes by groups, or by the strongest ties alone.
#pragma once

#include <string>
#include <vector>

#include "network/drawing.hpp"
#include "simulate/plan.hpp"

namespace netspread {

struct ReplayLayout {
  struct Heading {
    std::string text;
    Drawing::Place place;  // of the middle of its baseline
    double width;
  };

  Drawing drawing;
  std::vector<Heading> headings;  // of the groups, if it goes by them
  double spacing = 0;             // between neighbours in a group
  std::string caption;            // on the layout and the edges
};

ReplayLayout lay_out_replay(const Plan& plan, const std::vector<NodeId>& nodes,
                            const Control& control);

}  // namespace netspread
