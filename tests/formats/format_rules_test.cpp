// Node-link JSON, and the lesser rules of the other formats.
#include "formats/io/number_format.hpp"
#include "formats/reading.hpp"

namespace netspread::test {
namespace {

TEST(NodeLinkJson, FindsNodesByIdOrPlace) {
  expect_edges({
      {R"({"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]})", "a-b"},
      {R"({"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":1,"target":0}]})", "a-b"},
      {R"({"nodes":[{"id":2},{"id":1},{"id":0}],"edges":[{"source":1,"target":0}]})", "0-1"},
      {R"({"nodes":[{"name":"a"},{"name":"a"}],"links":[{"source":1,"target":0}]})", "0-1"},
      {R"({"directed":true,"links":[{"source":{"id":"a"},"target":"b"}],"nodes":[{"id":"a"}]})",
       "a>b"},
      {R"({"edges":[{"source":[0,0],"target":[0,1]}]})", "(0, 0)-(0, 1)"},
      {R"({"elements":[{"data":{"id":"a"}},{"data":{"source":"a","target":"b"}}]})", "a-b"},
  });
}

TEST(NodeLinkJson, RefusesWhatIsUnclear) {
  const std::string deep = "{\"a\":" + repeated("[", 300);
  expect_refusals({
      {R"({"nodes":[{"key":"1"},{"key":"0"}],"edges":[{"source":"1","target":"0"}]})", "no id"},
      {deep, "nested more than 200"},
      {R"({"nodes":[],"links":[)", "not valid JSON"},
      {R"({"a":["b"]})", "without links or edges"},
      {R"([[1,2]])", "JSON"},
      {R"({"links":[{"source":"a"}]})", "a source and a target"},
      {R"({"nodes":[{"id":1},{"id":1}],"links":[]})", "two nodes"},
      {R"({"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":2}]})", "neither"},
  });
}

TEST(NumberFormats, CountTheLeapDayOf1900) {
  EXPECT_EQ(spell_number(59, NumberKind::date, false), "1900-02-28");
  EXPECT_EQ(spell_number(61, NumberKind::date, false), "1900-03-01");
  EXPECT_EQ(spell_number(0, NumberKind::date, true), "1904-01-01");
  EXPECT_EQ(kind_of_format("General"), NumberKind::plain);
  EXPECT_EQ(kind_of_format("[$-409]h:mm AM/PM"), NumberKind::time);
}

TEST(FormatRules, Gml) {
  expect_edges({
      {"graph [ edge [ source 1 target 2 directed 0 ] edge [ source 2 target 3 ] directed 1 ]",
       "1>2 2>1 2>3"},
      {"graph [ edge [ source \"&Aring;sa\" target \"L&yuml;s\" ] ]", "Lÿs-Åsa"},
  });
  EXPECT_THAT(load("graph [ edge [ source 1 target 2 t 1 t 2 ] ]").notes,
              HasSubstr("'t' more than once"));
}

TEST(FormatRules, DefaultWeights) {
  expect_edges(
      {
          {"<gexf><graph><edges><edge source='a' target='b'/></edges></graph></gexf>", "a-b:1"},
          {"<gexf><graph><attributes class='edge'><attribute id='0' "
           "title='Weight'><default>5</default>"
           "</attribute></attributes><edges><edge source='a' target='b' weight='2'/>"
           "<edge source='b' target='c'/></edges></graph></gexf>",
           "a-b:2 b-c:5"},
          {"*Vertices 2\n*Edges\n1 2\n", "1-2:1"},
      },
      weighted);
}

TEST(FormatRules, PajekSignsAndTitles) {
  expect_edges({{"*Vertices 3\n*Edgeslist\n-1 -3 2\n", "1-2 1-3"},
                {"A title\n*Vertices 2\n*Arcs\n1 2\n", "1>2"}});
}

TEST(FormatRules, DlNotesLabelsThatDifferInCase) {
  EXPECT_THAT(load("dl n=3 format=edgelist1\nlabels embedded\ndata:\nAl Di\ndi Al\n").notes,
              HasSubstr("'di'"));
}

TEST(FormatRules, RepeatedMatrixEntriesAddUp) {
  expect_edges(
      {{"%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 1\n1 2 2\n2 1 3\n", "1-2:3"}},
      weighted);
}

TEST(FormatRules, TheLastLetterOfACodePageIsKept) {
  expect_edges({{"a,b\nb,\xE0\xE1", "a-b b-\u05D0\u05D1"}}, {{"encoding", "windows-1255"}});
}

}  // namespace
}  // namespace netspread::test
