//! The two searches that labs use now.

/// The first of the highest readings.
pub fn highest(powers_dbm: &[f64]) -> usize {
    (0..powers_dbm.len()).fold(0, |best, next| if powers_dbm[next] > powers_dbm[best] { next } else { best })
}

/// One element at a time: state 0 everywhere, then the best pattern so far with the next element in its next state.
pub fn next_change(patterns: &[Vec<u8>], powers_dbm: &[f64], elements: usize, states: usize) -> Vec<u8> {
    let Some(changes) = patterns.len().checked_sub(1) else { return vec![0; elements] };
    let (element, tried) = (changes / (states - 1) % elements, changes % (states - 1));
    let mut pattern = patterns[highest(&powers_dbm[..=changes - tried])].clone();
    pattern[element] = ((usize::from(pattern[element]) + tried + 1) % states) as u8;
    pattern
}

/// The conditional sample mean (Ren et al., IEEE TWC 22(5), 2023): for each element, the state under which the
/// mean power was highest.
pub fn sample_mean(patterns: &[Vec<u8>], powers_dbm: &[f64], states: usize) -> Vec<u8> {
    let powers: Vec<_> = powers_dbm.iter().map(|dbm| 10f64.powf(dbm / 10.0)).collect();
    let best_state = |element: usize| {
        let mut totals = vec![(0.0, 0.0); states];
        for (pattern, power) in patterns.iter().zip(&powers) {
            let (sum, count) = &mut totals[usize::from(pattern[element])];
            (*sum, *count) = (*sum + power, *count + 1.0);
        }
        highest(&totals.into_iter().map(|(sum, count)| sum / f64::max(count, 1.0)).collect::<Vec<_>>()) as u8
    };
    (0..patterns[0].len()).map(best_state).collect()
}
