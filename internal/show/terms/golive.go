package terms

// CountAdvice follows the news that a plan has gone live.
const CountAdvice = "The stock figure is still a simulated one, so send a count: a timefence.stock.counted event."
