//! Checkpoints: loaded, inspected, saved again and, if small, run on.
//!
//! An input is the content alone, and gets right checksums here. One that starts as a file does is
//! taken for a whole file.
#![no_main]

use cbor4ii::core::Value;
use cbor4ii::core::dec::Decode;
use cbor4ii::core::enc::Encode;
use cbor4ii::core::utils::{BufWriter, SliceReader};
use chronospline::io::{histories_csv, load_checkpoint, report_json, save_checkpoint};
use chronospline::{Location, Result, Solver};
use chronospline_fuzz::{accepted, file, folder, start_clock};
use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

const SIGNATURE: &[u8] = b"\x89CHS\r\n\x1A\n";

fuzz_target!(|bytes: &[u8]| {
    start_clock();
    let path = if bytes.starts_with(&SIGNATURE[..4]) { file(bytes) } else { file(&sealed(bytes)) };
    if let Some(mut solver) = accepted(&path, load_checkpoint(&path, None)) {
        inspect(&solver);
        _ = go_on(&mut solver);
    }
});

fn sealed(content: &[u8]) -> Vec<u8> {
    let header = [SIGNATURE, &1u32.to_le_bytes(), &(content.len() as u64).to_le_bytes()].concat();
    let [of_header, of_content] = [&header, content].map(|own| crc32fast::hash(own).to_le_bytes());
    [&header[..], &of_header, content, &of_content].concat()
}

fn inspect(solver: &Solver) {
    let middle = solver.slab_times()[0].midpoint(solver.slab_times()[1]);
    for at in [Location::Parameter(0, [0.6, 0.3, 0.2], 0.9), Location::Physical([0.5; 3], middle)] {
        _ = (solver.evaluate(&[at]), solver.evaluate_improved(&[at]));
    }
    _ = (report_json(solver.report()), histories_csv(solver.report()));
    _ = (solver.extraction(0), solver.cells().last(), solver.functions().last());
    _ = save_checkpoint(solver, folder().join("saved"));
}

fn go_on(solver: &mut Solver) -> Result<()> {
    let size = solver.space().count() * solver.slab_count();
    if solver.problem().dimension() > 1 || size > 100 {
        return Ok(());
    }
    solver.set_option("adapt.max_unknowns", 60)?;
    solver.set_option("bound.bracket_refinements", 0)?;
    solver.set_option("record.samples", 4)?;
    solver.set_option("run.threads", 1)?;
    solver.run().map(drop)
}

// Most changes of bytes only break the CBOR, so most changes are made to its values.
fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut random = Rng::with_seed(seed.into());
    let content = Value::decode(&mut SliceReader::new(&bytes[..size]));
    if let Some(mut content) = content.ok().filter(|_| random.u8(..8) > 0) {
        change(&mut content, &mut random);
        let mut writer = BufWriter::new(Vec::new());
        content.encode(&mut writer).unwrap();
        if let Some(room) = bytes[..most].get_mut(..writer.buffer().len()) {
            room.copy_from_slice(writer.buffer());
            return room.len();
        }
    }
    fuzzer_mutate(bytes, size, most)
});

fn change(value: &mut Value, random: &mut Rng) {
    match value {
        _ if random.u8(..40) == 0 => *value = Value::Null,
        Value::Map(entries) if !entries.is_empty() => {
            let place = random.usize(..entries.len());
            change(&mut entries[place].1, random);
        }
        Value::Array(items) if !items.is_empty() => {
            let [place, other] = [(); 2].map(|()| random.usize(..items.len()));
            match random.u8(..12) {
                0 => drop(items.remove(place)),
                1 => items.insert(other, items[place].clone()),
                2 => items.swap(place, other),
                _ => change(&mut items[place], random),
            }
        }
        Value::Tag(tag, tagged) => {
            if let Value::Bytes(bytes) = &mut **tagged {
                change_list(bytes, *tag == 86, random);
            }
        }
        Value::Integer(n) => *n = other_whole(*n as u64, random).into(),
        Value::Float(x) => *x = other_float(*x, random),
        Value::Bool(flag) => *flag ^= true,
        _ => *value = Value::Integer(0),
    }
}

/// Changes a typed array of floats or of whole numbers.
fn change_list(bytes: &mut Vec<u8>, has_floats: bool, random: &mut Rng) {
    let mut items: Vec<u64> = bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
    let place = random.usize(..=items.len());
    match (items.get(place).copied(), random.u8(..8)) {
        (None, _) => items.extend_from_within(items.len().saturating_sub(6)..),
        (_, 0) => items.truncate(place),
        (Some(bits), _) if has_floats => {
            items[place] = other_float(f64::from_bits(bits), random).to_bits();
        }
        (Some(n), _) => items[place] = other_whole(n, random),
    }
    *bytes = items.into_iter().flat_map(u64::to_le_bytes).collect();
}

fn other_whole(n: u64, random: &mut Rng) -> u64 {
    let (small, large) = (random.u64(..16), 1 << random.u8(..64));
    random.choice([0, n.wrapping_sub(1), n.wrapping_add(1), small, large, u64::MAX]).unwrap()
}

fn other_float(x: f64, random: &mut Rng) -> f64 {
    let odd = [0.0, 1.0, 5e-324, 1e-300, 1e300, f64::MAX, f64::INFINITY, f64::NAN];
    let (odd, plain) = (random.choice(odd).unwrap(), random.f64());
    random.choice([odd, -odd, plain, -x, x.next_up(), x.next_down(), 2.0 * x]).unwrap()
}
