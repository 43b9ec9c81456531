//! Colours that people with any common colour blindness can tell apart.

use std::fmt;

/// Red, green, blue and opacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub(crate) [u8; 4]);

impl Colour {
    pub const INK: Self = Self::hex(0x1a1a1a);
    pub const GREY: Self = Self::hex(0x6b6b6b);
    pub const GRID: Self = Self::hex(0xe4e4e4);
    pub const WHITE: Self = Self::hex(0xffffff);
    // The palette of Okabe and Ito.
    pub const ORANGE: Self = Self::hex(0xe69f00);
    pub const BLUE: Self = Self::hex(0x0072b2);
    pub const GREEN: Self = Self::hex(0x009e73);
    pub const VERMILION: Self = Self::hex(0xd55e00);
    pub const PURPLE: Self = Self::hex(0xcc79a7);
    pub const SKY: Self = Self::hex(0x56b4e9);
    // Two more, from Paul Tol's muted scheme.
    pub const WINE: Self = Self::hex(0x882255);
    pub const OLIVE: Self = Self::hex(0x999933);

    const fn hex(rgb: u32) -> Self {
        let [_, red, green, blue] = rgb.to_be_bytes();
        Self([red, green, blue, 255])
    }

    /// The same colour, letting through what lies under it.
    pub const fn with_opacity(mut self, opacity: f64) -> Self {
        self.0[3] = (opacity * 255.0) as u8;
        self
    }

    fn towards(self, other: Self, share: f64) -> Self {
        Self(std::array::from_fn(|i| {
            (f64::from(self.0[i]) * (1.0 - share) + f64::from(other.0[i]) * share).round() as u8
        }))
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue, _] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

/// The colours of a heat map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gradient {
    /// Viridis, whose lightness rises evenly.
    Rising,
    /// Ends where it starts, for phase. It has no black, which is left for elements that are off.
    Cyclic,
}

impl Gradient {
    /// The colour at `share` of the way along; beyond either end, the end's.
    pub(crate) fn at(self, share: f64) -> Colour {
        const CYCLE: [Colour; 4] =
            [Colour::hex(0x2f6db5), Colour::hex(0xbfe6ee), Colour::hex(0xf0c23c), Colour::hex(0xb5483a)];
        let share = share.clamp(0.0, 1.0);
        match self {
            Self::Rising => {
                let colour = colorous::VIRIDIS.eval_continuous(share);
                Colour([colour.r, colour.g, colour.b, 255])
            }
            Self::Cyclic => {
                let position = share * CYCLE.len() as f64;
                let stop = |offset| CYCLE[(position as usize + offset) % CYCLE.len()];
                stop(0).towards(stop(1), position.fract())
            }
        }
    }
}
