#include "formats/reading.hpp"

namespace netspread::test {
namespace {

TEST(Columns, OneLineSaysWhichIsWhat) {
  expect_notes({{"1 1 2 1 1\n2 1 3 1 1\n3 1 4 1 1\n1 2 4 2 1\n",
                 "column 1 as source, column 2 as target, column 3 as weight; not used: column 4"},
                {"date,person,contact\n2024-03-01,A,B\n",
                 "'person' as source, 'contact' as target, 'date' as time"},
                {"source,target,kind\na,b,home\n", "not used: 'kind' (text such as 'home')"},
                {"ego,alter,tie\na,b,0\nb,c,1\nc,d,0\n", "2 rows with 0 in the column 'tie'"},
                {"# timestamp,user_a,user_b,rssi\n0,1,-1,0\n300,3,4,-70\n", "negative labels"},
                {"# Directed graph: x.txt\n1\t2\n", "--directed"},
                {"source,target\na,b\n", ""},
                {"a b\n", ""}});
}

TEST(Columns, TimesAreNeverTheEnds) {
  expect_edges(
      {{"start_time,end_time,send_col,receive_col\n0,2,a,b\n3,5,b,c\n7,9,c,d\n", "a-b b-c c-d"},
       {"start,end,who,whom\n0,2,a,b\n3,5,b,c\n", "a-b b-c"},
       {"seen,who,whom\n2024-03-01,a,b\n", "a-b"},
       {"start,end,length,lanes\n1,2,70,4\n2,3,50,1\n", "1-2 2-3"}});
  expect_refusals({{"2024-03-01 09:00 A B\n", "--columns date,time,source,target"}});
  EXPECT_EQ(load("when,source,target\n1,a,b\n2,c,\n").labels(), "a|b|c");
}

TEST(Columns, GoByNameOrNumber) {
  const std::string flights = "source,dest,Departure,seats\nweb,b,a,3\nweb,c,b,0\n";
  const Loaded read = load(
      flights, {{"columns", "source=departure,target=dest,weight=seats"}, {"directed", "true"}});
  EXPECT_EQ(read.edges(), "a>b:3");
  EXPECT_EQ(read.labels(), "a|b|c");
  EXPECT_EQ(load("x a b\n", {{"columns", "source=2,target=3"}}).edges(), "a-b");
  for (const auto& [columns, cause] : Cases{{"source=dest,target=gone", "no such column"},
                                            {"source=dest", "both source and target"},
                                            {"source=dest,target=dest", "can't be both"},
                                            {"colour=dest", "is not source"}}) {
    const Options options = {{"columns", std::string(columns)}};
    EXPECT_THAT(refusal([&] { load(flights, options); }), HasSubstr(cause));
  }
}

TEST(Where, KeepsRowsAndAllNodes) {
  const std::string rows =
      "source,target,distance,kind,date,duration\n"
      "a,b,4,home,01/03/2024 09:00,90s\nb,c,10,work,02/03/2024 18:00,1h\nc,d,,home,31/03/2024 "
      "07:00,5min\n";
  for (const auto& [condition, edges] : Cases{{"distance <= 4", "a-b"},
                                              {"distance>4", "b-c"},
                                              {"distance != 4", "b-c c-d"},
                                              {"kind == home", "a-b c-d"},
                                              {"kind != 'home'", "b-c"},
                                              {"date <= 2024-03-02", "a-b b-c"},
                                              {"date < 08:00", "c-d"},
                                              {"duration >= 5min", "b-c c-d"},
                                              {"source = b", "b-c"}}) {
    const Loaded read = load(rows, {{"where", std::string(condition)}});
    EXPECT_EQ(read.edges(), edges) << condition;
    EXPECT_EQ(read.labels(), "a|b|c|d");
  }
  EXPECT_EQ(load(rows, {{"where", "kind=home"}, {"where", "distance<9"}}).edges(), "a-b");
  for (const auto& [condition, cause] : Cases{{"far < 1", "no column 'far'"},
                                              {"kind < 3", "line 2"},
                                              {"distance", "one comparison"},
                                              {"date < 01/03/2024", "either way round"}}) {
    const Options options = {{"where", std::string(condition)}};
    EXPECT_THAT(refusal([&] { load(rows, options); }), HasSubstr(cause));
  }
  EXPECT_THAT(refusal([] {
                load("*Vertices 2\n*Edges\n1 2\n", {{"where", "weight>1"}});
              }),
              HasSubstr("format pajek"));
}

TEST(Cells, NumbersMayHaveThousandsOrBeTruthValues) {
  expect_edges({{"source;target;weight\na;b;1,250.5\n", "a-b:1250.5"},
                {"source;target;weight\na;b;1,250.5\nb;c;1,400\n", "a-b:1250.5 b-c:1400"},
                {"source;target;weight\na;b;1.250,5\n", "a-b:1250.5"},
                {"source;target;weight\na;b;1 250,5\n", "a-b:1250.5"},
                {"source,target,weight\na,b,True\nb,c,False\n", "a-b:1"}},
               weighted);
  expect_notes({{"source;target;weight\nA;B;950\nB;C;1.200\n", "thousands"}}, weighted);
}

TEST(Cells, LabelsStayApart) {
  EXPECT_EQ(load("source,target\n=x,'=x\n").labels(), "=x|'=x");
  EXPECT_EQ(load("source,target\n#me,#news\n#100days,#art\n#1,2\n").edges(),
            "#100days-#art #me-#news");
  expect_notes({{"source,target\nJos\u00E9,Jose\u0301\n", "write them alike"},
                {"source,target\nAl,\uFF21\uFF4C\n", "write them alike"}});
}

TEST(Cells, NodeTablesGetTheSameCare) {
  const auto with_nodes = [](const std::string& table) {
    return load("0 1\n", {{"nodes", file_with(table, "nodes.csv")}});
  };
  EXPECT_EQ(with_nodes("# index, male, _pos\n0,1,x\n1,0,y\n").column("male"), "1|0");
  EXPECT_THAT(with_nodes("id,role\n0,nurse\n1,Nurse\n").notes, HasSubstr("'nurse' and 'Nurse'"));
  EXPECT_EQ(with_nodes("id;pay\n0;1.250,5\n1;7\n").column("pay"), "1250.5|7");
  EXPECT_EQ(with_nodes("id;pay\n0;1.250,5\n1;2.000\n").column("pay"), "1250.5|2000");
}

TEST(Konect, ItsCommentsCount) {
  EXPECT_EQ(load("% sym unweighted\n% 2 5 5\n1 2\n2 3\n").labels(), "1|2|3|4|5");
  expect_notes({{"% sym unweighted\n% 20 5 5\n1 2\n2 3\n", "18 are missing"}});
  const char* dynamic = "% sym dynamic\n1 2 +1 10\n1 2 -1 20\n2 3 +1 10\n";
  expect_refusals({{dynamic, "removes an edge"}});
  expect_edges({{dynamic, "1-2 2-3"}}, {{"where", "weight > 0"}});
}

TEST(AdjacencyList, IsDetectedWhereItIsSure) {
  expect_edges({{"#run.py\n# GMT Thu Jan  1 00:00:00 1970\n# \n0 1 2\n1 2\n2\n", "0-1 0-2 1-2"},
                {"1: 2 3\n2: 1 3\n3:\n", "1-2 1-3 2-3"},
                {"a: b, c d\nb: e\n", "a-b a-c d b-e"},
                {"id,age,Nomination1,Nomination2\n1,9,2,3\n2,8,1,NA\n5,9,,\n", "1>2 1>3 2>1"},
                {"id,friend1,friend2\n1,2,3\n2,3,4\n", "2-3 3-4"}});
  EXPECT_EQ(load("id,Nomination1,Nomination2,Nomination3\n1,2,3,4\n5,,,\n").labels(), "1|2|3|4|5");
  expect_edges({{"a b c\nb d\ne\n", "a-b a-c b-d"}}, {{"format", "adjacency-list"}});
  EXPECT_EQ(load_path(file_with("a pp b c d\ne\n", "x.sif")).edges(), "a-b a-c a-d");
}

}  // namespace
}  // namespace netspread::test
