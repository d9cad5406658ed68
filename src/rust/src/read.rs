//! Borrows the solver's input from R's lists. The matrix is never copied.

use std::sync::Arc;

use extendr_api::prelude::{Attributes, Conversions, Rinternals, Robj};
use foglasso_core::{
    Control, Lambdas, Matrix, Method, Overlap, Problem, Sets, Sign, Standardize, Start,
};

use crate::{failure::Failure, session};

pub type Result<T> = std::result::Result<T, Failure>;

pub fn malformed(name: &str) -> Failure {
    Failure::Internal(format!("`{name}` reached the solver with the wrong type"))
}

/// A double vector, or an empty one for `NULL`.
pub fn doubles<'a>(object: &'a Robj, name: &str) -> Result<&'a [f64]> {
    if object.is_null() {
        return Ok(&[]);
    }
    session::doubles(object).ok_or_else(|| malformed(name))
}

/// R's `index` and `size` of some sets, and the same as the core takes them.
type Converted<'a> = ([&'a [i32]; 2], [Arc<[u32]>; 2]);

/// The sets that have been read, so that tasks which share them in R share them here too.
#[derive(Default)]
pub struct Members<'a>(Vec<Converted<'a>>);

/// Named R objects, kept alive for as long as slices of them are in use.
pub struct Held {
    fields: Vec<(&'static str, Robj)>,
    /// The fields that are lists themselves.
    lists: Vec<(&'static str, Held)>,
}

impl Held {
    pub fn list(object: &Robj) -> Result<Self> {
        let fields: Vec<_> = object.as_list().ok_or_else(|| malformed("a list"))?.iter().collect();
        let lists = fields.iter().filter(|(_, field)| field.is_list());
        let lists =
            lists.map(|(name, field)| Ok((*name, Self::list(field)?))).collect::<Result<_>>()?;
        Ok(Self { fields, lists })
    }

    pub fn tasks(object: &Robj) -> Result<Vec<Self>> {
        object
            .as_list()
            .ok_or_else(|| malformed("tasks"))?
            .values()
            .map(|task| Self::list(&task))
            .collect()
    }

    /// A dense matrix, or the slots of a `dgCMatrix`.
    pub fn matrix(object: &Robj) -> Self {
        let slots = ["dim", "Dim", "i", "p", "x"].into_iter();
        let mut fields: Vec<_> =
            slots.filter_map(|name| Some((name, object.get_attrib(name)?))).collect();
        fields.push(("values", object.clone()));
        Self { fields, lists: Vec::new() }
    }

    /// A field that is present and not `NULL`.
    pub fn find(&self, name: &str) -> Option<&Robj> {
        self.fields.iter().find(|field| field.0 == name && !field.1.is_null()).map(|field| &field.1)
    }

    pub fn get<'a, T>(&'a self, name: &str, convert: impl Fn(&'a Robj) -> Option<T>) -> Result<T> {
        self.find(name).and_then(convert).ok_or_else(|| malformed(name))
    }

    fn inner(&self, name: &str) -> Result<&Self> {
        self.lists
            .iter()
            .find(|list| list.0 == name)
            .map(|list| &list.1)
            .ok_or_else(|| malformed(name))
    }

    /// Empty for a field that is absent.
    pub fn doubles(&self, name: &str) -> Result<&[f64]> {
        self.find(name).map_or(Ok(&[]), |field| doubles(field, name))
    }

    pub fn integers(&self, name: &str) -> Result<&[i32]> {
        self.get(name, session::integers)
    }

    /// R's indices, counted from 0.
    pub fn places(&self, name: &str) -> Result<Vec<u32>> {
        Ok(self.integers(name)?.iter().map(|&index| (index as u32).wrapping_sub(1)).collect())
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        self.get(name, |field| field.as_real().or(field.as_integer().map(f64::from)))
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        Ok(self.number(name)? as usize)
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        self.get(name, Robj::as_bool)
    }

    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        self.get(name, |field| {
            choices.iter().find(|choice| Some(choice.0) == field.as_str()).map(|choice| choice.1)
        })
    }

    pub fn as_matrix(&self) -> Result<Matrix<'_>> {
        let dense = self.find("dim").is_some();
        let &[rows, columns] = self.integers(if dense { "dim" } else { "Dim" })? else {
            return Err(malformed("x"));
        };
        Ok(if dense {
            Matrix::dense(rows as usize, columns as usize, self.doubles("values")?)?
        } else {
            Matrix::sparse(
                rows as usize,
                self.integers("p")?,
                self.integers("i")?,
                self.doubles("x")?,
            )?
        })
    }

    pub fn as_sets<'a>(&'a self, members: &mut Members<'a>) -> Result<Sets<'a>> {
        let source = [self.integers("index")?, self.integers("size")?];
        let is_same = |known: &[&[i32]; 2]| (0..2).all(|at| std::ptr::eq(known[at], source[at]));
        let at = members.0.iter().position(|entry| is_same(&entry.0)).unwrap_or(members.0.len());
        if at == members.0.len() {
            let sizes = source[1].iter().map(|&size| size as u32).collect();
            members.0.push((source, [self.places("index")?.into(), sizes]));
        }
        let [genes, sizes] = members.0[at].1.clone();
        Ok(Sets { genes, sizes, weights: self.doubles("weight")? })
    }

    fn as_standardize(&self) -> Result<Standardize<'_>> {
        if self.find("scale").is_some() {
            return Ok(Standardize::Given(self.doubles("scale")?));
        }
        match self.flag("standardize") {
            Ok(true) => Ok(Standardize::Unit),
            Ok(false) => Ok(Standardize::No),
            Err(_) => self.choice("standardize", &[("pareto", Standardize::Pareto)]),
        }
    }

    fn as_signs(&self) -> Result<Vec<Sign>> {
        let signs = self.find("sign").map_or(Ok(&[][..]), |_| self.integers("sign"))?;
        let sign = |sign: &i32| match sign {
            0 => Ok(Sign::Free),
            1 => Ok(Sign::NonNegative),
            -1 => Ok(Sign::NonPositive),
            _ => Err(malformed("sign")),
        };
        signs.iter().map(sign).collect()
    }

    fn as_start(&self) -> Result<Start<'_>> {
        Ok(Start { coefficients: self.doubles("beta")?, set_norms: self.doubles("set_norm")? })
    }

    pub fn as_problem<'a>(
        &'a self,
        x: &'a Matrix<'a>,
        members: &mut Members<'a>,
    ) -> Result<Problem<'a>> {
        let lambdas = match self.find("lambda") {
            Some(_) => Lambdas::Given(self.doubles("lambda")?),
            None => Lambdas::Geometric {
                count: self.count("nlambda")?,
                ratio: self.number("lambda_min_ratio")?,
            },
        };
        Ok(Problem {
            x,
            rows: self.places("rows")?.into_iter().map(|row| row as usize).collect(),
            response: crate::response::read(self.inner("response")?)?,
            offset: self.doubles("offset")?,
            covariates: self.doubles("covariates")?,
            sets: self.inner("sets")?.as_sets(members)?,
            usable: self
                .get("use", Robj::as_logical_slice)?
                .iter()
                .map(|usable| usable.is_true())
                .collect(),
            signs: self.as_signs()?,
            penalty_factor: self.doubles("penalty_factor")?,
            overlap: self
                .choice("overlap", &[("sum", Overlap::Sum), ("latent", Overlap::Latent)])?,
            alpha: self.number("alpha")?,
            standardize: self.as_standardize()?,
            intercept: self.flag("intercept")?,
            lambdas,
            most_genes: self.find("dfmax").map_or(Ok(usize::MAX), |_| self.count("dfmax"))?,
            start: self.find("start").map(|_| self.inner("start")?.as_start()).transpose()?,
        })
    }

    pub fn as_control(&self, task: &Self) -> Result<Control> {
        Ok(Control {
            tolerance: self.number("tol")?,
            iterations: self.count("maxit")?,
            method: self.choice("method", &[("auto", Method::Auto), ("paper", Method::Paper)])?,
            trace: self.flag("trace")?,
            set_norms: task.flag("set_norms")?,
        })
    }
}
