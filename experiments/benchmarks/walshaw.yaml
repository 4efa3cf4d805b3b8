title: Walshaw graphs
question: Does each preset match the peer that it should?

common:
  model: file
  model.listed: walshaw/
  imbalance: 0.05
  seed: range(seeds)
  scipy_input: true

# The quick methods vary most from seed to seed, and cost least.
full:
  - for_contender: &contenders
      - {part: METIS, method: rival, method.peer: [METIS, METIS k-way], seed: range(4 * seeds)}
      - {part: KaHIP strong, method: rival, method.peer: KaHIP strong}
      - {part: fast, method.preset: fast, seed: range(4 * seeds)}
      - {part: default}
      - {part: paper, method: paper, seed: 0}
  - {part: strong, method.preset: strong}
quick:
  - {model.smallest: 2, for_contender: *contenders}
  - {model.smallest: 2, part: strong, method.preset: strong, time_limit: 0.2}

targets:
  - name: "{graph}: default cut / reference"
    each: [model.path]
    value: mean(default.cut / default.model.listing.reference_cut_5pct)
    detail:
      reference: mean(default.model.listing.reference_cut_5pct)
      METIS: mean(METIS.cut)
      KaHIP strong: mean(KaHIP strong.cut)
      fast: mean(fast.cut)
      default: mean(default.cut)
      strong: mean(strong.cut)
      paper: mean(paper.cut)
  - &reference
    name: "{of}: cut / reference"
    of: [METIS, KaHIP strong, paper, fast, default]
    value: geomean({of}.cut / {of}.model.listing.reference_cut_5pct)
    detail:
      seconds: geomean({of}.seconds)
  - {<<: *reference, of: [strong], at_most: 1.005}
  - name: "fast: cut / METIS"
    value: geomean(fast.cut / METIS.cut)
    at_most: 1.0
    detail: {loses on: names(fast.cut / METIS.cut > 1)}
  - {name: "fast: time / METIS", value: geomean(fast.seconds / METIS.seconds), at_most: 2.0}
  - name: "default: cut / KaHIP strong"
    value: geomean(default.cut / KaHIP strong.cut)
    at_most: 1.0
    detail: {loses on: names(default.cut / KaHIP strong.cut > 1)}
  - name: "default: time / KaHIP strong"
    value: geomean(default.seconds / KaHIP strong.seconds)
    at_most: 0.5
  - {name: "strong: longest seconds", value: max(strong.seconds), at_most: 60}
