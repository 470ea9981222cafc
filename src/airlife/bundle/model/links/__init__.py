"""One link: a bundle of parallel fibres, under each rule by which it breaks."""
