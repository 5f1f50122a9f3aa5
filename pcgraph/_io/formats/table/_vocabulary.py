"""The words that people name columns with. This file is only lists; `_names.py` applies them."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Any of the first goes with any of the second, and together they leave little doubt.
SOURCES = _words("source src from start origin orig sender von quelle origen origem origine fra")
TARGETS = _words(
    "target tgt trg dst dest destination to end stop receiver recipient sink nach ziel destino til"
)
# These also bound spans of time and of text.
SPANS = _words("start end stop")

# Markers that go only with each other. The first is the source's.
DIRECTED_MARKERS = """
    subject/object subj/obj sub/obj head/tail citing/cited citer/cited follower/followee
    follower/followed follower/following caller/callee caller/called pickup/dropoff pu/do
    departure/arrival dep/arr depart/arrive pre/post presynaptic/postsynaptic prev/curr prev/next
    previous/next previous/current init/term exporter/importer payer/payee trustor/trustee
    truster/trustee rater/ratee rater/rated ego/alter upstream/downstream regulator/target tf/target
    orig/resp attacker/victim client/server originator/beneficiary sender/beneficiary
    calling/called assigner/assignee checkout/return adep/ades
    predecessor/successor referrer/referee rental/return origin/terminus begin/end de/para van/naar
    left/right l/r lhs/rhs a/b 1/2 0/1 u/v i/j s/t s/o h/t f/t o/d one/two first/second row/col
    row/column
"""
# These make a pair, but fields differ on its direction, so the columns' order gives it.
UNDIRECTED_MARKERS = """
    parent/child winner/loser home/away home/visitor home/work h/w white/black buyer/seller
    predator/prey bait/prey consumer/resource supplier/customer lender/borrower creditor/debtor
    donor/recipient reporter/partner ligand/receptor query/subject query/target query/hit q/s
    query/reference mentor/mentee advisor/advisee employee/manager input/output in/out old/new x/y
    local/remote heim/gast
"""

IDS = _words("id ids nid uid uuid guid identifier key pk idx curie")
# A name made of only these and a marker says nothing but "this is an end".
GENERIC = IDS | _words("node vertex unique record entity")
# What tells apart the records of different tables, as Splink's `source_dataset` does.
DATASETS = _words("sourcedataset dataset datasetname datasetid sourcetable datasource")

TIMES = _words(
    "time times date datetime timestamp ts year yr month day hour minute second week weekday epoch "
    "at when created updated modified duration period dob birthday since until seen season"
)
COORDINATES = _words(
    "lat lon lng latitude longitude easting northing geometry geom wkt coord coords coordinates "
    "elevation altitude"
)
# Alone beside the ends, a column with one of these is plainly the weight.
AMOUNTS = _words(
    "km miles metres meters minutes mins seconds secs hours duration amount count frequency freq "
    "volume flow price fare rating confidence correlation prob quantity"
)
# A row of JSON may bring one of these long after the first rows.
LENGTHS = AMOUNTS | _words("weight cost length distance dist score similarity value capacity")
MEASURES = AMOUNTS | _words(
    "weight cost length distance dist score similarity probability value strength capacity amt cnt "
    "total sum mean avg min max median std size fee stars qty bytes packets pkts age rank degree "
    "pvalue balance percent pct ratio rate goals points gamma"
)
# These describe a vertex or an edge, and are seldom the vertex themselves.
ATTRIBUTES = _words(
    "type kind class category status method relation relationship predicate rel gender sex colour "
    "color port protocol taxon organism species version db database dataset namespace prefix lang "
    "language description note notes comment text flag currency level layer mode sign "
    "ordering"
)
# Of those, the ones within which ids are often numbered afresh.
ID_SPACES = _words("type kind class table db database namespace prefix")
# A number in one of these is a label, and no amount.
CODES = _words("code zip zipcode postcode fips group cluster region zone")

# A column with one of these holds more of what another column holds.
RELATIONS = _words(
    "parent child manager boss supervisor reports mother father spouse friend friends follower "
    "followers followee follows following followed neighbor neighbour partner contact peer other "
    "referrer referred reply replied retweeted mentioned mention cites cited citing citation "
    "reference references ref link linked links next previous prev dependency depends requires "
    "prerequisite duplicate dup match matched related similar coauthor opponent mentor advisor "
    "successor predecessor master canonical sibling ancestor descendant redirect alias target "
    "source connection connected trusted rated invited inviter downstream upstream superior owner "
    "border bordering adjacent counter counterparty response sire dam"
)
PREPOSITIONS = _words("on to by of with")
# Of the relations, those in which a root has nothing to refer to.
SUPERIORS = _words(
    "parent manager boss supervisor reports superior mother father referrer sire dam"
)
# Nouns in one group may name the same things; those in different groups do not.
THINGS = [
    _words(group)
    for group in (
        "user customer person people author actor student member reviewer patient employee voter "
        "player client visitor account listener reader developer director investor buyer cust",
        "item product movie film book song track album game app article paper publication post "
        "video recipe joke anime document doc page title sku isbn asin listing show question",
        "tag genre topic keyword category skill ingredient term word hashtag",
        "group team club company organization organisation business board committee community "
        "firm school project repo repository channel subreddit store shop merchant restaurant",
        "event course meeting session order basket invoice transaction bill playlist",
        "artist band",
        "venue place location poi hotel",
        "gene protein",
        "drug compound chemical",
        "disease phenotype diagnosis symptom",
        "plant",
        "pollinator",
        "device",
        "package module library",
    )
]

TOTALS = _words("total totals subtotal sum sums summe gesamt totale totaal")

FORMS = _words("name label code no num number")  # In which one thing may be given.
HEADINGS = GENERIC | FORMS | TIMES | COORDINATES | MEASURES | ATTRIBUTES | RELATIONS

# A column of true and false with one of these names, and the value that means "both ways".
TWO_WAY_WHEN = {
    "oneway": False,
    "directed": False,
    "undirected": True,
    "bidirectional": True,
    "twoway": True,
}
