//! A small file of each format and of each of its dialects.

use crate::tests::graphs::{DENSE, GEOMETRIC, SPARSE};
use crate::tests::json::FEATURES;
use crate::tests::other_formats::*;

pub const SAMPLES: &[&str] = &[
    TSPLIB,
    MATRIX,
    CRAZYSWARM,
    CRAZYSWARM_2,
    DIMACS,
    GEOMETRIC,
    METIS,
    OR_LIBRARY,
    SPARSE,
    DENSE,
    FEATURES,
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 50.10 8.40\n2 -34.36 -58.22\n",
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 4\n4 0\n",
    "base: &a\n  initial_position: [0, 1, 2]\nrobots:\n  one:\n    <<: *a\n",
    "3 2 111 2\n1 4 4 2 7\n1 5 5 1 7 3 8\n1 6 6 2 8\n",
    "%%MatrixMarket matrix array real general\n3 2\n1\n2\n3\n-4\n5\n6\n",
    // Tables
    "id,x,y,cost,demand,skills,speed\n\"a\",1.5,2,3,1,ab,1\nb,4,5,6,2,,2\n",
    "name;position\na;48.5, 2.25\n",
    "1 0,5 2\n2 3 4\n",
    "sep=|\nSurvey\n# id|X (km)|Y (m)|height\n|km|m|ft\na|1|2|3\nb|1.234,5|5|6\n",
    "\"\",\"lat\",\"lon\",\"alt\"\n\"1\",48.1,11.5,500\n\"2\",-33.9,151.2,0\n",
    ",0,1\n0,0.5,1.5\n1,2.5,3.5\n",
    "AgentID,pos\n1,\"(1, 2)\"\n2,\"(3.5, 4)\"\n",
    "WKT,name\nPOINT (11.512 48.134),a\nPOINT (11.523 48.145),b\n",
    "id,weight,cost\na,1,2\nb,3,4\n",
    // Edges and distances
    "0 1 {}\n1 2 {'weight': 2.5, 'kind': 'road'}\n",
    "# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n10\t20\n20\t30\n30\t40\n",
    ",source,target,weight\n0,a,b,1.5\n1,b,c,2\n",
    "0 1\n0 2\n1 2\n1 3\n2 3\n",
    "3 3\n0 1\n1 2\n2 0\n",
    "ann bob 2\nbob cy 3\n",
    ",a,b,c\na,0,1,inf\nb,1,0,2\nc,inf,2,0\n",
    "0 1 2 9\n1 0 4 5\n2 4 0 6\n9 5 6 0\n",
    // JSON and XML
    r#"[{"id": "a", "x": 1, "y": "2.5", "skills": ["a", "b"]}, {"id": 7, "x": 0, "y": 1}]"#,
    r#"{"data": {"robots": {"a": {"pos": [1, 2]}, "b": {"pos": [3, 4]}}}}"#,
    "{\"pose\": {\"x\": 1, \"y\": 2}}\n{\"pose\": {\"x\": 3, \"y\": 4}}\n",
    "[[0.5, 1], [2, 3.5]]",
    r#"{"nodes": [{"id": 1, "x": 0}], "links": [{"source": 1, "target": 1}]}"#,
    r#"{"type": "MultiPoint", "crs": {"properties": {"name": "EPSG:32632"}}, "coordinates": [[6e5, 5e6]]}"#,
    "<?xml version=\"1.0\"?>\n<graphml><node id=\"a\"/></graphml>\n",
    // Traces
    "$node_(0) set X_ 1\n$node_(0) set Y_ 2\n$ns_ at 1 \"$node_(0) setdest 5 5 2\"\n$ns_ at 2 \"$node_(0) set X_ 0\"\n$ns_ at 3 \"$node_(0) setdest 1 2 3 4\"\n",
    "0 1 2 5 3 4\n0 0 0 2.5 1 1 7 2 2\n",
    "#3D\n0 1 2 3 5 3 4 5\n",
    "0 10 0 100 0 100\n0 a 1 2\n0 b 3 4\n1 a 2 2\n",
    "# id time x y\n1.0 0 1 2\n1 0.5 2 3\n2 0.5 0 0\n",
    "timestamp,robot,lat,lon\n2024-03-01T12:00:00+01:00,a,48.1,11.5\n2024-03-01T12:00:01.5Z,a,48.2,11.6\n",
    "date;time;id;x;y\n01.03.2024;23:59:59;a;1,5;2\n02.03.2024;00:00:01;a;2,5;2\n",
    "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n0;v;1;2;;;\n1;;;;p;3;4\n2;;;;;;\n",
    "<!-- <fcd-output.geo value=\"true\"/> -->\n<fcd-export>\n<timestep time=\"0\">\n<vehicle id=\"v\" x=\"11.5\" y=\"48.1\"/>\n\
        <person id=\"v\" x=\"11.6\" y=\"48.1\" z=\"3\"/>\n</timestep>\n<timestep time=\"00:00:01\"/>\n</fcd-export>\n",
    // Links
    "from to delivery\na b 95%\nb a 0.4\n",
    "1,2,0.5\n2,1,1\n1,2,0\n",
    "{\"node_count\": 4, \"channels\": [11]}\ndatetime,src,dst,channel,pdr\n2020-01-01 00:00:00,0,1.0,11,0.9\n2020-01-01 00:00:01,,2,11,\n",
];
