#include "formats/reading.hpp"

namespace netspread::test {
namespace {

using namespace std::string_view_literals;

TEST(EdgeList, ReadsWhatCommonProgramsWrite) {
  expect_edges({
      {"a b\nb c\n", "a-b b-c"},
      {"from,to\na,b\nb,c", "a-b b-c"},
      {"TO;From\r\nb;a\r\nc;b\r\n", "a-b b-c"},
      {"a|b\rb|c\r", "a-b b-c"},
      {"sep=;\na;b\nb;c\n", "a-b b-c"},
      {"# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "1-2 2-3"},
      {",source,target\n0,a,b\n1,b,c\n", "a-b b-c"},
      {"0,1\nann,bo\nbo,cy\n", "ann-bo bo-cy"},
      {"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a-b b-c"},
      {"Contacts in May\n\nsource,target\na,b\n,\n\nb,c\n", "a-b b-c"},
      {"\"Li, A\",\"say \"\"hi\"\"\"\n", "Li, A-say \"hi\""},
      {"1.000000000000000000e+00 2.000000000000000000e+00\n", "1-2"},
      {"(0, 1) (0, 2) {}\n", "(0, 1)-(0, 2)"},
      {"Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "a>b b>c c>b"},
      {"% asym unweighted\n1 2\n", "1>2"},
      {"% bip unweighted\n1 1\n", "left-1-right-1"},
      {"\xEF\xBB\xBFx,y\n", "x-y"},
      {"\xFF\xFEx\0,\0\xE9\0\n\0"sv, "x-é"},
      {"\0a\0,\0b\0\n"sv, "a-b"},
      {"a,Zo\xEB\n", "Zoë-a"},
      {"<script>,'=SUM(A1)\n", "<script>-=SUM(A1)"},
      {"graph dl\ndl n\n", "dl-graph dl-n"},
  });
}

TEST(EdgeList, ReadsAndMergesWeights) {
  expect_edges({{"a b 3\n", "a-b:3"},
                {"b a 3\n", "a-b:3"},
                {"a b 3\nb a 3\n", "a-b:3"},
                {"a b 3\nb a 2\n", "a-b:5"},
                {"a b 3\na b 3\n", "a-b:6"},
                {"a b 3\nb a 3\nb c 1\n", "a-b:6 b-c:1"},
                {"Weight;Source;Target\n0,5;a;b\n1,250;b;c\n", "a-b:0.5 b-c:1.25"},
                {"a b {'weight': 2.5, 'kind': 'x, y'}\n", "a-b:2.5"},
                {"1 2 5\n2 3 1\n3 1 2\n", "1-2:5 1-3:2 2-3:1"}},
               weighted);
  EXPECT_EQ(load("a b\nb a\nb c\n", {{"weight", "count"}}).edges(), "a-b:2 b-c:1");
  EXPECT_THAT(load("a b 3\n").notes, HasSubstr("--weight weight"));
  expect_refusals({{"source,target,weight\na,b,1\nb,c,high\n", "line 3: 'high' is not a number"},
                   {"source,target,weight\na,b,\"1,234\"\n", "thousands"}},
                  weighted);
  EXPECT_THAT(refusal([] { load("a b -1\n", weighted); }), HasSubstr("not negative"));
}

TEST(EdgeList, KeepsLabelsExactlyAndInOrder) {
  EXPECT_EQ(load("1 01\n1.0 NA\n1000000000000 1\n").labels(), "1|01|1.0|NA|1000000000000");
}

TEST(EdgeList, CountsWhatItDrops) {
  const Loaded read = load("a b\nb a\nc c\n");
  EXPECT_EQ(read.labels(), "a|b|c");
  EXPECT_EQ(read.network.self_loops_dropped, 1);
  EXPECT_EQ(read.network.repeats_merged, 1);
  EXPECT_EQ(load("a b\nb a\n", {{"directed", "true"}}).edges(), "a>b b>a");
}

TEST(EdgeList, NeverTakesTimesForNodes) {
  const std::string contacts = "20 1 2\n40 2 3\n40 1 3\n60 1 2\n";
  expect_refusals({{contacts, "--columns time,source,target"},
                   {"2020-01-01,a,b\n2020-01-02,b,c\n", "--columns"}});
  const Loaded read = load(contacts, {{"columns", "time,source,target"}});
  EXPECT_EQ(read.edges(), "1-2 1-3 2-3");
  EXPECT_THAT(read.notes, HasSubstr("times were ignored"));
  EXPECT_THAT(load("1 2 5\n2 3 7\n").notes, HasSubstr("--columns time,source,target"));
  EXPECT_THAT(load("1 2 1082040961\n2 3 1082155839\n").notes, HasSubstr("times were ignored"));
}

TEST(EdgeList, RefusesWhatItCannotBeSureOf) {
  expect_refusals({
      {"", "no nodes"},
      {"source,target,type\na,b,Directed.\nb,c,Directed\n", "line 2"},
      {"a b\nc\nd e\n", "line 2"},
      {"a b\nb c\nc d e\n", "line 3"},
      {"a,b\n\"c,d\n", "never closed"},
      {"a,b\nc,d\0e\nand,more\nof,it\n"sv, "not a text file"},
      {"\xD0\xCF\x11\xE0 and so on", "Save As"},
      {"{\n \"a\": [], \"b\": []}", "JSON"},
      {"digraph G {\na -> b\n}\n", "Graphviz"},
      {"<!DOCTYPE html>\n<html><p>Not found</p></html>", "web page"},
      {"c a graph\np edge 2 1\ne 1 2\n", "DIMACS"},
      {"\x1F\x8B\x08\0\0\0\0\0\0\3\x4B"sv, "cut short"},
  });
}

TEST(EdgeList, NeverDropsTextSilently) {
  expect_refusals(
      {{"Ann Lee Bob Ray\nBob Ray Ann Kim\n", "--separator"},
       {"Ann Lee E1 {}\nBob Ray E2 {}\n", "hold spaces"},
       {"Al Wu x\nAl Wu y\nAl Wu z\nBo Li x\nBo Li y\nBo Li z\nCy Ng x\nCy Ng y\nCy Ng z\n",
        "hold spaces"},
       {"Room 1 Room 2\nRoom 2 Room 3\n", "--separator"},
       {"a\tpp\tb\nb\tpp\tc\nc\tpp\td\n", "--columns source,-,target"}});
  expect_notes({{"Ann Lee Bob Ray\n", "text such as 'Bob'"},
                {"7 2 1 3B\n2 5 1 3A\n", "text such as '3B'"},
                {"a,b,a\nb,c,c\n", "text such as 'a'"},
                {"a b {'kind': 'x'}\n", ""},
                {"source target kind\na b home\n", "not used: 'kind'"}});
  expect_notes({{"a b home\n", "not used: column 3"}}, {{"columns", "source,target"}});
}

TEST(EdgeList, PairsTheEndsThatBelongTogether) {
  for (const char* text : {
           "from_id,from_name,to_name,to_id\n1,a,b,2\n",
           "source_name,source_id,target_id,target_name\na,1,2,b\n",
           "person1_id,person1_name,person2_id,person2_name\n1,a,2,b\n",
           "src_ip,src_port,dst_ip,dst_port\n1,80,2,443\n",
           "person_a,person_b,from,to\n1,2,2020-01-01,2020-01-05\n",
           "from,to,person_a,person_b\n08:00,09:30,1,2\n",
           "case,contact,from,to\n1,2,1/5/2020,1/7/2020\n",
           "i,j,from,to\n1,2,100,120\n",
           "x1,x2,source,target\n5,6,1,2\n",
           "row,col,value\n1,2,5\n",
           "row,col,weight\n1,2,5\n",
           "id,id2,weight\n1,2,5\n",
           "id,id1,id2\n9,1,2\n",
           "id,friend,weight\n1,2,5\n",
           "source,target_id\n1,2\n",
       }) {
    expect_edges({{text, "1>2"}}, {{"directed", "true"}});
  }
  expect_edges({{"id,friend,years\n1,2,5\n2,3,7\n3,1,9\n", "1-2 1-3 2-3"},
                {"id,friend,years\n1,2,5\n1,3,7\n", "1-2 1-3"},
                {"id,case,contact\n1,2,3\n2,3,1\n3,1,2\n", "1-2 1-3 2-3"},
                {"id,case,place\n1,1,x\n2,1,y\n3,2,x\n", "1-x 1-y 2-x"}});
  expect_notes({{"i,j,from,to\n1,2,100,120\n", "from 'i' to 'j', not from 'from' to 'to'"},
                {"case,contact,from,to\n1,2,100,120\n", "not from 'case' to 'contact'"},
                {"id1,id2,from,to\n1,2,08:00,09:00\n", "from 'id1' to 'id2'"},
                {"from_id,to_name\n1,b\n", "from 'from_id' to 'to_name'"},
                {"from,to,kind,place\n1,2,x,y\n", "'from' as source, 'to' as target"}});
}

TEST(EdgeList, NotesLabelsThatMayNotMeanWhatTheySay) {
  expect_notes({{"source,target\n1,2.0\n2,3.0\n", "'2.0' and '2'"},
                {"from,to\n99999,1e+05\n100000,7\n", "'1e+05' and '100000'"},
                {"from,to\n2.0,5\n2.00,7\n", "'2.0' and '2.00'"},
                {"from,to\nAnn,bo\nbo,ANN\n", "'Ann' and 'ANN'"},
                {"from,to\nAl Wu,bo\nbo,Al\xC2\xA0Wu\n", "write them alike"},
                {"from,to\na,NA\nb,NA\n", "'NA' was read as a node"},
                {"from,to\n1.0,2.0\n2.0,0.0\n", ""},
                {"from,to\nNan,Na\n0,007\n", ""}});
}

TEST(EdgeList, NotesAFirstRowThatMayBeAHeader) {
  const char* note = "if it is a header";
  expect_notes({{"0,1\n1,2\n1,3\n", note},
                {"0,1\n0,1\n0,2\n", note},
                {"0\t1\n0\t7\n1\t7\n", note},
                {"0,1,2\n0,2,0.5\n1,2,1.5\n", note},
                {"x,y\nann,bo\nbo,cy\n", note},
                {"A,B\nann,bo\n", note},
                {"i,j\na,b\n", note},
                {"0,1\n0,2\n1,2\n", ""},
                {"0 1\n1 2\n2 3\n", ""},
                {"a,b\nc,d\nd,e\n", ""}});
}

TEST(EdgeList, RefusesOtherFormatsByTheirContent) {
  const char* lgl = "# a\nb 4\nc 5\n# b\nc 1\n";
  expect_refusals({{"0 1\n1 {'weight': 4}\n1 0\n", "adjacency list"},
                   {"a,1\nb,{}\nb,0\n", "adjacency list"},
                   {lgl, "adjacency list"},
                   {"# 0\n1\n2\n# 1\n2\n", "adjacency list"},
                   {"graph {\ngraph [bb=1];\na -- b\n}\n", "Graphviz"},
                   {"/* Created by igraph */\ngraph {\n  0 [\n name=a\n];\n}\n", "Graphviz"}});
  expect_edges({{"# monday\n1 2\n# tuesday\n2 3\n", "1-2 2-3"},
                {"# 1\n1 2\n1 3\n# 2\n2 3\n", "1-2 1-3 2-3"},
                {"# monday\na,b\n# tuesday\nb,c\n", "a-b b-c"},
                {"# times in\n# GMT +2\na b\n", "a-b"}});
  expect_edges({{lgl, "1-c 4-b 5-c"}}, {{"format", "edge-list"}});
}

TEST(EdgeList, TheQuickPathAgreesWithTheGeneralOne) {
  std::string plain, padded;
  for (int row = 1; row <= 40'000; ++row) {
    std::string target = std::to_string(row * 7919 % 50'021);
    if (row % 1009 == 0) target.insert(0, row % 2 == 0 ? "00" : "123456789");
    plain += fmt::format("{},{}\n", row % 977, target);
    padded += fmt::format("{}, {}\n", row % 977, target);
  }
  const Options options = {{"columns", "target,source"}, {"directed", "true"}};
  const Loaded quick = load(plain, options), general = load(padded, options);
  EXPECT_TRUE(quick.network.labels == general.network.labels);
  EXPECT_TRUE(quick.network.out.ends == general.network.out.ends);
  EXPECT_TRUE(quick.network.out.offsets == general.network.out.offsets);
  expect_refusals({{plain + "17", "line 40001"}});
}

TEST(Preparing, AppliesTheOptionsToANetworkInMemory) {
  Control control;
  Job job({{"undirected", "true"}, {"weight", "w"}, {"largest_component", "true"}}, control);
  const RawNetwork raw{true, numbered_labels(4), {{1, 2}, {2, 1}, {3, 2}}, {{"w", {1, 2, 4}}}};
  EXPECT_EQ((Loaded{prepare_network(raw, job)}.edges()), "1-2:3 2-3:4");
  RawNetwork clashing = raw;
  clashing.labels.push_back("2");
  EXPECT_THAT(refusal([&] { prepare_network(clashing, job); }), HasSubstr("two nodes"));
}

TEST(Preparing, SplitsExactlyAndBins) {
  const Loaded read =
      load_path("lattice:width=11,height=1", {{"split", "kind:A=0.3,B=0.7"}, {"bin", "degree:2"}});
  EXPECT_EQ(groups_by(read.network, "kind", "").sizes, (std::vector<NodeId>{3, 8}));
  EXPECT_EQ(read.column("degree_band"), "under-2|" + repeated("2+|", 9) + "under-2");
}

}  // namespace
}  // namespace netspread::test
