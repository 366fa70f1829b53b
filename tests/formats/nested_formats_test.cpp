#include "formats/reading.hpp"

namespace netspread::test {
namespace {

TEST(Gml, ReadsAttributesAndDirection) {
  const Loaded read = load(R"(Creator "x" # a comment
    graph [ edge [ weight 2.5 target 7 source 3 graphics [ line [ x 1 ] ] ]
      node [ id 3 label "Zo&#235; &amp; ]" age 30 ] node [ id 7 label "b" ] directed 1 ])",
                           weighted);
  EXPECT_EQ(read.edges(), "Zoë & ]>b:2.5");
  EXPECT_EQ(read.column("age"), "30|");
  EXPECT_EQ(read.column("id"), "3|7");
  const Loaded twins = load(R"(graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ])");
  EXPECT_EQ(twins.labels(), "1|2");
  EXPECT_THAT(twins.notes, HasSubstr("go by their ids"));
}

TEST(Gml, RefusesBrokenFiles) {
  expect_refusals({{"graph [\nnode [ id 1 ]\n", "cut short"},
                   {"graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3"},
                   {"graph [ edge [ source 1 ] ]", "no target"},
                   {"graph [ node [ id 1 label\xC2\xA0\"a\" ] ]", "no-break space"},
                   {"graph [ node [ id 1 label \"open ] ]", "never closed"},
                   {"graph [ " + repeated("a [ ", 100'000), "nested"}});
}

TEST(Graphml, ReadsKeysDefaultsAndNestedGraphs) {
  const Loaded read = load(R"(<g:graphml xmlns:g="x">
    <g:key id="w" for="edge" attr.name="weight"><g:default>7</g:default></g:key>
    <g:key id="k" for="node" attr.name="kind"><g:default>A</g:default></g:key>
    <g:graph edgedefault="undirected">
      <g:node id="a&amp;"><g:data key="k"><![CDATA[<B>]]></g:data><g:graph>
        <g:node id="b"/><g:edge source="b" target="a&amp;" directed="true"/></g:graph></g:node>
      <g:edge source="b" target="c"><g:data key="w"> 2 </g:data></g:edge>
    </g:graph></g:graphml>)",
                           weighted);
  EXPECT_EQ(read.edges(), "b>a&:7 b>c:2 c>b:2");
  EXPECT_EQ(read.column("kind"), "<B>|A|A");
  EXPECT_THAT(read.notes, HasSubstr("does not list, such as 'c'"));
}

TEST(Graphml, PrefersNamesToMadeUpIds) {
  const auto file = [](const std::string& id) {
    return "<graphml><key id='v' attr.name='name'/><graph><node id='" + id +
           "'><data key='v'>Ann</data></node></graph></graphml>";
  };
  EXPECT_EQ(load(file("n0")).labels(), "Ann");
  EXPECT_EQ(load(file("p17")).labels(), "p17");
}

TEST(Gexf, ReadsWeightsTimesAndShownLabels) {
  const Loaded read = load(
      "<?xml version='1.0' encoding='ISO-8859-2'?><!-- <graphml> -->"
      "<gexf><graph defaultedgetype='directed'><attributes class='node'>"
      "<attribute id='0' title='age'><default>5</default></attribute></attributes><nodes>"
      "<node id='1' label='\xA3'><attvalues><attvalue for='0' value='9'/></attvalues></node>"
      "<node id='2' label='x'/><node id='3' label='x'/></nodes><edges>"
      "<edge source='1' target='2'/><edge source='2' target='3' type='mutual' weight='4'/>"
      "<edge source='3' target='1' weight='9'><attvalues>"
      "<attvalue for='weight' value='1' start='1'/><attvalue for='weight' value='2' start='2'/>"
      "</attvalues></edge></edges></graph></gexf>",
      weighted);
  EXPECT_EQ(read.edges(), "1>2:1 2>3:4 3>1:3 3>2:4");
  EXPECT_EQ(read.column("age"), "9|5|5");
  EXPECT_THAT(read.notes, HasSubstr("times were ignored"));
  EXPECT_EQ(find_nodes(read.network, std::vector<std::string>{"Ł", "3"}, ""),
            (std::vector<NodeId>{0, 2}));
  EXPECT_THAT(refusal([&] { find_nodes(read.network, std::vector<std::string>{"x"}, ""); }),
              HasSubstr("both '2' and '3'"));
}

TEST(Xml, RefusesBrokenAndSwollenFiles) {
  std::string swelling =
      "<graphml><key id='k'><default>" + repeated("x", 100'000) + "</default></key><graph>";
  for (int id = 0; id < 5000; ++id) swelling += fmt::format("<node id='{}'/>", id);
  expect_refusals({
      {"<graphml>\n<graph>\n<node id='a'/>", "cut short"},
      {"<graphml><graph>\n<edge source='a'/></graph></graphml>", "line 2: this edge has no target"},
      {"<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"},
      {"<gexf><graph defaultedgetype='up'/></gexf>", "'up'"},
      {"<!DOCTYPE g [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><graphml>&b;</graphml>", "entities"},
      {"<graphml>" + repeated("<graph><node id='a'>", 50'000) +
           repeated("</node></graph>", 50'000) + "</graphml>",
       "nested"},
      {swelling + "</graph></graphml>", "too many attributes"},
      {"<?xml version='1.0'?><svg/>", "neither GraphML nor GEXF"},
  });
}

}  // namespace
}  // namespace netspread::test
