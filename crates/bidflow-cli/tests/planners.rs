//! The kinds of table that planners keep and programs export, with the files that go with them.

#[allow(dead_code)]
mod common;

use common::Folder;

/// A makes 4 and B makes 4, by way of H or directly, for C.
const LANES: &str = "from,to,cost\nA,H,1\nB,H,2\nH,C,1\nA,C,5\nB,C,9\n";
const COSTS: &str = ",P,Q\nA,1,2\nB,3,1\n";

/// Each case is the other file's text, flags that name it as `other`, and the outcome.
fn check_beside(sheet: &str, cases: &[(&str, &str, &str)]) {
    let folder = Folder::new();
    folder.write("wants", "Shop,Demand\nQ,15\nP,35\n");
    for &(other, flags, expected) in cases {
        folder.write("other", other);
        folder.check(&[(sheet, flags, expected)]);
    }
}

#[test]
fn the_columns_of_a_list() {
    let route = "--from A --to C";
    Folder::new().check(&[
        ("Source,Target,Type,Weight\nB,A,Undirected,2\nB,C,Directed,3\nC,A,Directed,1\n", route, "5"),
        ("Source,Target,Type,Weight\nA,C,Undirected,9\nC,A,Undirected,2\n", route, "2"),
        ("Source,Target,Type,Weight\nA,C,Mutual,9\nC,A,Undirected,2\n", route, "!'Mutual'"),
        ("source,target,cost,reverse_cost\nB,A,-1,2.0\nB,C,3.0,-1\nC,A,1,-1\n", route, "5"),
        ("from,to,cost,direction\nA,C,1,both\n", route, "!which way"),
        ("from,to,Distance,Shipping cost\nA,C,9,2\n", route, "!both"),
        ("from,to,Distance,Shipping cost\nA,D,9,2\n", "--supply stock.csv", "10"),
        ("from,to,cost,Handling cost\nA,D,9,2\n", "--supply stock.csv", "!both"),
        ("from,to,cost,min,max\nA,D,2,-1,-1\n", "--supply stock.csv", "10"),
        ("from,to,cost\nA,D,M\nA,B,1\nB,D,2\n", "--supply stock.csv", "15"),
        ("from,to,profit,capacity\nA,D,7,2\nA,D,3,9\n", "--supply stock.csv --maximize", "23"),
        ("from,to,cost\nA,C,#REF!\nA,C,2\n", route, "!line 2"),
        ("from,to,cost\nA,#REF!,1\nA,C,2\n", route, "!line 2"),
        ("year,cost,task,worker\n2020,7,1,1\n2021,3,2,1\n2022,5,1,2\n2023,9,2,2\n", "", "8"),
        ("Nurse,Ward,Wing,cost\nAl,P,E,7\nAl,Q,W,3\nAl,R,N,3\nBo,P,W,5\nBo,Q,N,9\nBo,R,E,9\n", "", "!--column from"),
        ("plant,shop,cost,supply,demand\nA,P,1,20,35\nA,Q,2,20,15\nB,P,3,30,35\nB,Q,1,30,15\n", "", "80"),
        ("plant,shop,cost,supply,demand\nA,P,1,20,35\nA,Q,2,21,15\n", "", "!line 3"),
    ]);
}

#[test]
fn the_parts_of_a_matrix() {
    Folder::new().check(&[
        ("Depot,Lat,Lon,Year,P,Q\nA,5.1,-3.2,2019,7,3\nB,5.3,-2.9,2021,5,9\n", "", "8"),
        ("crew,P,Q,All\nA,7,3,5\nB,5,9,7\nAll,6,6,6\n", "--maximize", "16"),
        ("P,Q,Staff No\n7,3,101\n5,9,102\n", "--maximize", "16"),
        ("P,Q,Supply,Plant\n1,2,20,A\n3,1,30,B\n35,15,,Demand\n", "", "80"),
        ("plant,1,2,stock\n1,1,2,20\n2,3,1,30\norders,35,15,50\n", "", "80"),
        ("Plan for May\n\ncrew\t1\t2\n1\t7\t3\n2\t5\t9\n", "", "8"),
        ("Plant,North,,Supply\n,P,Q,\nA,1,2,20\nB,3,1,30\nDemand,35,15,\n", "", "80"),
        ("Shop,A,B,Demand\nP,1,3,35\nQ,2,1,15\nSupply,40,40,\n", "--balance meet-all", "50"),
        (",,35,15\n,,P,Q\n20,A,1,2\n30,B,3,1\n", "", "80"),
        ("1,2,20\n3,1,30\n35,15,\n", "", "!--problem transport"),
        ("1,2,20\n3,1,30\n35,15,\n", "--problem transport", "80"),
        (",A,B,C\nA,,2,3\nB,2,,4\nC,3,4,\n", "", "9"),
        (",P,Q\nA,M,3\nB,5,M\n", "", "8"),
        ("Name,P,Q\nA,TBD,TBD\nB,1,2\n", "", "!'TBD'"),
        ("Name,P,Q\nA,soon,soon\nB,1,2\n", "", "!'soon'"),
        ("Name,#REF!,Q\nA,1,2\n", "", "!line 1"),
        (",P,Q,Supply (t)\nA,1,2,20\nB,3,1,30\nDemand (kg),35,15,\n", "", "!kg"),
        ("Hours,P,Q\nA,7,3\nB,5,9\n\nChosen,P,Q\nA,0,0\nB,0,0\n", "", "8"),
        ("Hours,P,Q,,Pick,P,Q\nA,7,3,,A,0,0\nB,5,9,,B,0,0\n", "", "8"),
        ("Hours,P,Q\nA,7,3\nB,5,9\n\nMay,P,Q\nA,4,2\nB,1,1\n", "", "!'A' starts a second block"),
        ("Name,Mon,Tue\nA,Y,N\nB,Y,N\n", "--partial", "1"),
        ("Name,Mon,Tue,Max shifts\nA,Y,N,2\nB,Y,Y,2\nNeeded,2,1,\n", "", "3"),
        ("Name,Mon,Tue\nA,x,x\nB,x,\n", "", "2"),
        ("Name,Mon,Tue,Max shifts\nA,1,1,4\nB,5,6,2\nNeeded,2,2,\n", "", "13"),
        ("Nurse,Mon,Tue,Max\nA,1,1,4\nB,5,6,2\nNeeded,2,2,\n", "", "!--capacity"),
        ("Nurse,Mon,Tue,Max\nA,1,1,4\nB,5,6,2\nNeeded,2,2,\n", "--capacity inf", "4"),
        ("2\n7 3 5\n9\n", "", "8"),
        ("2 3\n7 3 8\n5 9 8\n", "", "8"),
        ("2 2\n7 3\n5 9\n", "", "!--header"),
        ("2 2\n7 3\n5 9\n", "--header yes", "8"),
    ]);
}

#[test]
fn sheets_of_choices() {
    let named = "Name,Year,1st choice,2nd choice\nAl,9,Art,Judo\nBo,9,Art,Chess\nCy,8,Art,Judo\n";
    let numbered = "Pupil,Choice 1,Choice 2\nAl,7,3\nBo,7,\n";
    Folder::new().check(&[
        (named, "", "5"),
        (&named.replacen("Art", "art.", 1), "", "5"),
        (numbered, "", "3"),
        (named, "--maximize", "!--maximize"),
    ]);
    check_beside(
        named,
        &[
            ("Club,Places\nArt,2\nJudo,1\nChess,0\nGolf,4\n", "--demand other", "4"),
            ("Club,Places\nArt,2\nJudo,1\n", "--demand other", "!'Chess'"),
        ],
    );
}

#[test]
fn what_sites_add_to_a_network() {
    let (exact, spare) = ("--supply other", "--supply other --balance meet-all");
    check_beside(
        LANES,
        &[
            ("Site,Supply,Demand,Production cost\nA,4,,10\nB,4,,1\nC,,5,\n", spare, "28"),
            ("Site,Capacity,Demand,Unit cost\nA,4,,10\nB,4,,1\nC,,5,\n", exact, "28"),
            ("Site,Supply,Demand,Throughput\nA,4,,\nB,4,,\nH,,,4\nC,,8,\n", exact, "32"),
            ("Site,Supply,Demand,Capacity\nA,4,,\nB,4,,\nH,,,4\nC,,8,\n", exact, "32"),
            ("Site,Supply,Demand,Handling cost\nA,4,,\nB,4,,\nH,,,1\nC,,8,\n", exact, "28"),
            ("Site,Supply,Demand,Unit cost\nA,4,,\nB,4,,1\nC,,8,\n", exact, "!'A' lacks"),
            ("Site,Supply,Demand,Min\nA,4,,\nB,4,,3\nC,,5,\n", spare, "13"),
            ("Site,Supply,Demand,Fixed cost\nA,4,,50\nC,,4,\n", exact, "!'Fixed cost'"),
            ("amount,site,type\n4,A,plant\n4,B,plant\n8,C,customer\n", exact, "20"),
            ("site,type,amount\nA,in,4\nB,in,4\nC,out,8\n", exact, "!'type'"),
        ],
    );
}

#[test]
fn amounts_go_by_the_names_of_all_files() {
    let both = "--supply other --demand wants";
    check_beside(
        COSTS,
        &[
            ("zip,stock,region,mill\n2001,30,north,B\n2002,20,north,A\n", both, "80"),
            ("Mill,Min,Max\nA,0,50\nB,20,50\n", both, "60"),
            (
                "Mill,Min,Max\nA,0,50\nB,20,50\n",
                "--supply other --least-supply other --demand wants --balance meet-all",
                "60",
            ),
            ("Mill,Min,Max\nA,2,2\nB,0,2\n", "--at-least other --at-most other", "3"),
            ("Mill,Supply\nA,unlimited\nB,30\n", both, "!line 2"),
            ("Mill,Supply,Unit cost\nA,20,1\nB,30,2\n", both, "!'Unit cost'"),
        ],
    );
    let mills = "Mill,Supply\nA,20\nB,30\n";
    check_beside(",A,B\nP,1,3\nQ,2,1\n", &[(mills, both, "80")]);
    check_beside("x,y,cost\nP,A,1\nQ,A,2\nP,B,3\nQ,B,1\n", &[(mills, both, "80")]);
    check_beside("P,Q,Mill\n3,1,B\n1,2,A\n", &[(mills, both, "80")]);
    check_beside("1,2\n3,1\n", &[(",0\n1,30\n0,20\n", "--supply other --demand other", "50")]);
    check_beside(
        "name,height,age\nA,170,30\n",
        &[
            ("name,age,height\nB,30,173\n", "--points other", "3.0"),
            ("name,age,width\nB,30,173\n", "--points other", "!'age'"),
        ],
    );
    check_beside("name,x,y\nA,7,46\n", &[("name,lat,lon\nB,46,7\n", "--points other --metric haversine", "0")]);
}

/// The columns are those of GMNS, GTFS, Neo4j, r5, OSMnx, ArcGIS, PyPSA, web forms, and programming contests.
#[test]
fn exports_of_other_programs() {
    let route = "--from 1 --to 3 --problem paths";
    Folder::new().check(&[
        ("link_id,from_node_id,to_node_id,directed,length,free_speed,capacity,lanes\n7,2,1,false,4,50,900,1\n8,2,3,,5,50,900,2\n9,3,1,,1,50,900,1\n", route, "9"),
        ("from_stop_id,to_stop_id,transfer_type,min_transfer_time\n1,2,2,60\n2,3,2,90\n", route, "150"),
        (":START_ID,:END_ID,:TYPE,distance:int\n1,2,ROAD,4\n2,3,ROAD,5\n", route, "9"),
        ("from_id,to_id,travel_time_p50\n1,2,4\n2,3,5\n", route, "9"),
        ("from_id,to_id,travel_time_p25,travel_time_p75\n1,3,4,6\n", route, "!both"),
        ("u,v,key,osmid,oneway,lanes,highway,reversed,length,maxspeed\n2,1,0,77,False,2,minor,False,4.5,30\n2,3,0,78,True,1,minor,False,5,30\n", route, "9.5"),
        ("OID,Name,OriginID,DestinationID,Total_Miles\n1,a - b,1,2,4\n2,b - c,2,3,5\n", route, "9"),
        ("name,bus0,bus1,length,num_parallel\nL1,1,2,4,1\nL2,2,3,5,2\n", route, "9"),
        ("node1,node2,trail,color,distance,estimate\n1,2,rs,red,4,0\n2,3,b,blue,5,0\n", route, "9"),
        ("3 2\n1 2 4\n2 3 5\n", route, "9"),
        ("3 2\n1 2\n2 3\n", route, "!--header"),
        ("Timestamp,Name,First choice,Second choice\n2025-03-01 9:00,Al,Art,Judo\n2025-03-01 9:05,Bo,Art,Judo\n", "", "3"),
        ("Name,Art,Judo\nAl,1st choice,2nd choice\nBo,1st choice,3rd choice\n", "", "3"),
    ]);
}
